"""What a new rota takes from saved ones: the one that it mends, and the one that it follows."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from fractions import Fraction

from ...model.documents.rota_reports import CarPlans, RotaDayReport, RotaReport, by_driver
from ...model.people.commuters import Crew
from .ledger import Opening, credits_after
from .planning import History
from .pooling import Earlier
from .turns import peaks

_MOST_PARTS = 100_000  # of a turn, by which a written figure is known again as a fraction


def check_whole(rota: RotaReport) -> None:
    """Raises ValueError or LookupError for one that has been edited so that it cannot be used."""
    dates = [rota["first"], *(day["date"] for day in rota["days"]), rota["last"]]
    if sorted(str(date.fromisoformat(each)) for each in dates) != dates:
        raise ValueError("its dates are out of order")
    for opening in (carried_from(rota, is_settled=False), opening_of(rota)):
        if sum(opening.balances.values()):
            raise ValueError("its balances do not add up to zero")
    plans = CarPlans(rota)
    for day in rota["days"]:
        for who in day["travelling"]:
            plans.commute(day, who)
        for crew, driver in _crews(day).items():
            if (
                driver not in crew.takers
                or not crew.people | {*crew.takers} <= day["travelling"].keys()
            ):
                raise ValueError(f"{driver}'s car on {day['date']} has the wrong people")


def carried_from(rota: RotaReport, *, is_settled: bool) -> Opening:
    accounts, debts = rota["ledger"], [(p["payer"], p["payee"]) for p in rota["payments"]]
    balances = {each["id"]: round(100 * each["balance"]) for each in accounts}
    credits = {each["id"]: _turns(each["turns_ahead"]) for each in accounts}
    return Opening(credits, {}) if is_settled else Opening(credits, balances, debts)


def opening_of(rota: RotaReport) -> Opening:
    """As it was carried into that rota."""
    balances = {each["id"]: round(100 * each["carried_balance"]) for each in rota["ledger"]}
    credits = {each["id"]: _turns(each["carried_turns"]) for each in rota["ledger"]}
    debts = [(each["payer"], each["payee"]) for each in rota["payments"]]
    return Opening(credits, balances, debts if any(balances.values()) else ())


def history(
    opening: Opening,
    gone: Sequence[RotaDayReport],
    mended: Sequence[RotaDayReport],
    before: Sequence[RotaDayReport],
    unchanged: Mapping[str, Collection[str]],
) -> History:
    """`gone` and `mended` are the kept rota's days, and `before` the last period's.

    `unchanged` has, by date, those whose trips are the same.
    """
    days, drivers = {}, dict[tuple[date, Crew], str]()
    credits = credits_after(gone, opening.credits)
    for day in (*before, *gone, *mended):
        crews, when = _crews(day), date.fromisoformat(day["date"])
        days[when] = Earlier(list(crews), day["travelling"].keys(), unchanged.get(day["date"], ()))
        if day["date"] in unchanged:
            drivers |= {(when, crew): driver for crew, driver in crews.items()}
    return History(
        days=days,
        drivers=drivers,
        credits=credits,
        recent=[driver for day in (*before, *gone) for driver in by_driver(day)],
        allowed=peaks([crew.takers for _, crew in drivers], credits, list(drivers.values())),
    )


def _crews(day: RotaDayReport) -> dict[Crew, str]:
    crews = {}
    for driver, cars in by_driver(day).items():
        out, back = (
            frozenset([driver, *(s["person"] for c in cars if c["leg"] == leg for s in c["stops"])])
            for leg in ("out", "return")
        )
        crews[Crew(out, back, tuple(cars[0]["takers"]))] = driver
    return crews


def _turns(written: float) -> Fraction:
    return Fraction(written).limit_denominator(_MOST_PARTS)
