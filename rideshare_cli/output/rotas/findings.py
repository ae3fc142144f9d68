"""What there is to say about a rota, beside its grid."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from ...model.documents.rota_reports import AccountReport, CarPlans, RotaReport, riders_in
from ..words import count, long_date, some_of
from .grid import Grid, Pool, period, short_date, some_dates

KEY = "Times are when each sets out or gets in: there, and back."
LEDGER = ("Person", "Drives", "Fair share", "Rides", "Alone", "Turns ahead", "Balance")
LEDGER_KEY = "In days. A balance above zero is owed to them."


def headlines(rota: RotaReport, grid: Grid) -> Iterator[str]:
    summary = rota["summary"]
    people = f"{summary['people']:,} {'person' if summary['people'] == 1 else 'people'}"
    yield (
        f"{summary['sharing']:,} of {people} share in {count(len(grid.pools), 'pool')}, on "
        f"{count(summary['days'], 'day')}: {period(rota)}."
    )
    if summary["sharing"]:
        km, kg = summary["km_saved"], summary["co2_saved_kg"]
        verb = "saves" if km >= 0 else "adds"
        yield f"That {verb} {abs(km):,.0f} km and {abs(kg):,.0f} kg of CO2."
    if left := list(dict.fromkeys(who for day in rota["days"] for who in day["stranded"])):
        yield f"Left with no car and no lift, on some or all of their days: {some_of(left)}."
    yield from notes(rota, grid)


def notes(rota: RotaReport, grid: Grid) -> Iterator[str]:
    if grid.closed:
        days = [
            short_date(d) + f" ({name})" * (name != "Closed") for d, name in grid.closed.items()
        ]
        yield f"Left out: {some_of(days)}."
    if mended := rota.get("mended"):
        changes, first = mended["changes"], date.fromisoformat(mended["first"])
        people, dates = {each["id"] for each in changes}, {each["date"] for each in changes}
        who = f"{len(people):,} {'person' if len(people) == 1 else 'people'}"
        yield (
            f"This changes the plans of {who}, on {count(len(dates), 'day')}."
            if changes
            else "Nobody's plans change."
        )
        if rota["days"] and rota["days"][0]["date"] < mended["first"]:
            yield f"The days before {long_date(first)} are as they were."


def left_out(rota: RotaReport) -> list[tuple[str, str]]:
    """Who, and why: those with no lift or a fault on some days, and then those who never share."""
    days: dict[tuple[str, str], list[date]] = defaultdict(list)
    for day in rota["days"]:
        for trouble in day["reasons"].items():
            days[trouble].append(date.fromisoformat(day["date"]))
    travelled = Counter(who for day in rota["days"] for who in day["travelling"])
    found = [
        (who, ("" if len(own) == travelled[who] else f"On {some_dates(own)}: ") + why)
        for (who, why), own in days.items()
    ]
    told = {who for who, _ in found}
    return found + [
        (p["id"], p["reason"]) for p in rota["people"] if "reason" in p and p["id"] not in told
    ]


def excuses(rota: RotaReport) -> dict[str, str]:
    """For each who rides and never takes a turn, why."""
    plans, found = CarPlans(rota), dict[str, str]()
    takers = {who for day in rota["days"] for car in day["cars"] for who in car["takers"]}
    for day in rota["days"]:
        for who in {w for car in day["cars"] for w in riders_in(car)} - takers - found.keys():
            commute = plans.commute(day, who)
            if not commute.get("car", True):
                found[who] = "no car"
            elif commute["role"] == "rider":
                found[who] = "only rides"
            else:
                found[who] = "cannot fetch the others" if commute["seats"] else "no spare seats"
    return found


def paying_instead(pool: Pool, excused: dict[str, str]) -> list[str]:
    who = [f"{each} ({excused[each]})" for each in pool.people if each in excused]
    return [f"Paying a share instead of taking turns: {some_of(who)}."] if who else []


def ledger_row(account: AccountReport) -> list[str]:
    return [
        account["id"],
        str(account["days_driving"]),
        f"{account['fair_days_driving']:.1f}",
        str(account["days_riding"]),
        str(account["days_alone"]),
        _signed(account["turns_ahead"], 1),
        _signed(account["balance"], 2),
    ]


def _signed(number: float, decimals: int) -> str:
    return f"{number:+,.{decimals}f}" if round(number, decimals) else f"{0:.{decimals}f}"


def in_ledger(rota: RotaReport) -> list[AccountReport]:
    """Those of whom it has anything to say."""
    figures = ("days_driving", "days_riding", "balance")
    return [each for each in rota["ledger"] if any(map(each.get, figures))]


def ledger_key(rota: RotaReport) -> str:
    """What is carried in explains why a row does not add up."""
    carried = ["turns ahead"] * any(each["carried_turns"] for each in rota["ledger"])
    carried += ["balances"] * any(each["carried_balance"] for each in rota["ledger"])
    earlier = f" The {' and '.join(carried)} include those of the rota before." if carried else ""
    return LEDGER_KEY + earlier
