"""The places of one plan, as its itineraries name them."""

import re
from typing import Final

from ...model.documents.reports import PlaceReport, PlanReport
from ..place_names import short_names

ENDS: Final = ("from", "to")


class Names:
    """The places of one plan, with no more to their names than tells them apart."""

    def __init__(self, plan: PlanReport) -> None:
        travellers = plan["travellers"]
        legs = [leg for each in travellers for leg in each["legs"]]
        places = {
            (leg[end]["name"], leg[end].get("indicator", ""), leg["mode"] * (leg["mode"] != "walk"))
            for leg in legs
            for end in ENDS
        }
        plain = {name for name, _, _ in places}
        plain |= {each[end]["name"] for each in travellers for end in ("origin", "destination")}
        plain |= {
            own[end] for leg in legs for own in leg["with"] for end in ("from_name", "to_name")
        }
        plain |= {
            own[end]["name"] for t in travellers for own in t.get("tickets", ()) for end in ENDS
        }
        self._short = short_names([*places, *((name,) for name in plain)])
        # A headsign or a reason may name a place too.
        changed = sorted((n for n in plain if self._short[n, ""] != n), key=len, reverse=True)
        self._long = re.compile("|".join(map(re.escape, changed)) or "(?!)")

    def __call__(self, name: str) -> str:
        return self._short.get((name, ""), name)

    def platform(self, place: PlaceReport) -> str:
        return self._short.get((place["name"], place.get("indicator", "")), self(place["name"]))

    def within(self, text: str) -> str:
        return self._long.sub(lambda found: self(found[0]), text)
