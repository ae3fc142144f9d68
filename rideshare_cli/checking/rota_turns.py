"""Checks that a rota's turns follow Fagin and Williams' rule, and keep within its bound."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from ..model.documents.rota_reports import CarPlans, RotaReport, by_driver

Fault = tuple[str | None, str]
_SLACK = 1e-6


class _Turn(NamedTuple):
    date: str
    driver: str
    takers: list[str]


def turn_faults(rota: RotaReport) -> Iterator[Fault]:
    """A mended rota may leave the rule, so as to change less. It is held only to the bound."""
    plans, turns = CarPlans(rota), []
    for day in rota["days"]:
        for driver, cars in by_driver(day).items():
            takers = cars[0]["takers"]
            aboard = set.intersection(*({stop["person"] for stop in car["stops"]} for car in cars))
            able = [who for who in aboard if who in day["travelling"]]
            able = [who for who in able if plans.commute(day, who)["role"] != "rider"]
            if any(car["takers"] != takers for car in cars) or len({*takers}) < len(takers):
                yield driver, f"on {day['date']}, their cars do not name each who takes turns once"
            elif not {driver} <= {*takers} <= {*able}:
                yield driver, f"on {day['date']}, those who take turns are not their car's drivers"
            else:
                turns.append(_Turn(day["date"], driver, takers))
    ahead = defaultdict(float, {each["id"]: each["carried_turns"] for each in rota["ledger"]})
    carried, mended = dict(ahead), rota.get("mended")
    gone = [turn for turn in turns if mended and turn.date < mended["first"]]
    for stretch in (gone, turns[len(gone) :]):
        bounds = _bounds(turns, ahead, least=1 if mended else 0)
        for when, driver, takers in stretch:
            behind = min(takers, key=ahead.__getitem__)
            if not mended and ahead[driver] > ahead[behind] + _SLACK:
                yield driver, f"on {when}, they drive though {behind} is further behind"
            for who in takers:
                ahead[who] += (who == driver) - 1 / len(takers)
                if abs(ahead[who]) > bounds[who] + _SLACK:
                    side = "ahead" if ahead[who] > 0 else "behind"
                    how = f"{abs(ahead[who]):.2f} turns {side}"
                    yield who, f"on {when}, they are {how}, over the bound of {bounds[who]:.2f}"
                    bounds[who] = float("inf")  # once is enough
    for account in rota["ledger"]:
        who = account["id"]
        fair = account["days_driving"] - ahead[who] + carried[who]
        if abs(account["turns_ahead"] - ahead[who]) > _SLACK:
            yield who, f"they are {ahead[who]:.4f} turns ahead, not {account['turns_ahead']}"
        elif abs(account["fair_days_driving"] - fair) > 1e-3:
            yield who, f"their fair share is {fair:.4f} days, not {account['fair_days_driving']}"
    if abs(total := sum(carried.values())) > _SLACK * (1 + len(carried)):
        yield None, f"the turns carried over add up to {total:.4f}, not to zero"


def _bounds(turns: list[_Turn], ahead: dict[str, float], least: float) -> dict[str, float]:
    """Among n who are linked by turns: (n - 1) / 2, and the most that any of them starts with."""
    linked = DisjointSet(who for turn in turns for who in turn.takers)
    for turn in turns:
        for who in turn.takers:
            linked.merge(who, turn.driver)
    bounds: dict[str, float] = {}
    for people in linked.subsets():
        start = max(abs(ahead[who]) for who in people)
        bounds |= dict.fromkeys(people, max((len(people) - 1) / 2, least) + start)
    return bounds
