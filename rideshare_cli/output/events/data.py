"""An event's plan for spreadsheets and for maps."""

from collections.abc import Iterator
from typing import Any

from ...model.documents.event_reports import Direction, EventReport, EventWayReport, GuestReport
from ...model.money import decimals_of, rounded
from ..plan.data import companions, feature, leg_points
from ..tables import csv_text
from .guests import ways

_COLUMNS = (
    "id", "name", "email", "phone", "home", "passengers", "direction", "status", "means",
    "departs", "arrives", "duration_s", "driver", "with", "pays", "currency", "itinerary",
    "reason", "remedy", "apart", "warning",
)  # fmt: skip
_LEG_FIELDS = ("mode", "line", "trip", "driver", "car", "departs", "arrives", "distance_m")


def event_csv(report: EventReport) -> str:
    """A row for each guest and direction."""
    currency = report["settings"]["currency"]
    rows = (_row(guest, *way, currency) for guest in report["people"] for way in ways(guest))
    return csv_text(_COLUMNS, rows)


def _row(
    guest: GuestReport, direction: Direction, way: EventWayReport, currency: str
) -> dict[str, Any]:
    legs = way["legs"]
    paid = [each["amount"] for each in guest["payments"] if each["direction"] == direction]
    total = rounded(sum(amount or 0 for amount in paid), decimals_of(currency))
    return {
        **guest,
        **way,
        "home": guest["home"]["name"],
        "direction": direction,
        "means": "; ".join(way.get("means", ())),
        "driver": "; ".join(leg["driver"] for leg in legs if "driver" in leg),
        "with": "; ".join(companions(*legs)),
        "pays": total if legs and None not in paid else None,
        "currency": currency,
        "itinerary": "; ".join(
            f"{leg['departs'][11:16]} {leg['from']['name']} to {leg['to']['name']} "
            f"{leg['arrives'][11:16]} ({leg['line'] or leg['mode']})"
            for leg in legs
        ),
    }


def event_features(report: EventReport) -> Iterator[dict[str, Any]]:
    """A feature a leg, and the home of each guest who is stranded."""
    for guest in report["people"]:
        for direction, way in ways(guest):
            who = {"id": guest["id"], "direction": direction, "status": way["status"]}
            if not way["legs"]:
                home = feature(who | {"reason": way.get("reason"), "remedy": way.get("remedy")}, [])
                point = [guest["home"]["lon"], guest["home"]["lat"]]
                geometry = None if None in point else {"type": "Point", "coordinates": point}
                yield home | {"geometry": geometry}
            for number, leg in enumerate(way["legs"], start=1):
                properties = {
                    "leg": number,
                    **{key: leg.get(key) for key in _LEG_FIELDS},
                    "from": leg["from"]["name"],
                    "to": leg["to"]["name"],
                    "with": "; ".join(companions(leg)),
                }
                yield feature(who | properties, leg_points(leg))
