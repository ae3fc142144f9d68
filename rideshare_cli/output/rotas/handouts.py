"""Each person's own calendar, from a rota."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from ...model.documents.rota_reports import AccountReport, CarPlans, RotaReport
from ..cars.handouts import ROUGH_DRIVES, car_contacts, car_journey
from ..cars.steps import Steps
from ..handout import Contact, Handout, Journey
from ..sections import Cell, Section, Table
from ..words import count, listing
from .duties import Duty
from .grid import Grid, period, short_date, some_dates

_NO_CAR = {"alone": "You go on your own", "stranded": "You have no lift", "away": "You are away"}


def rota_handouts(rota: RotaReport) -> Iterator[Handout]:
    grid, plans = Grid(rota), CarPlans(rota)
    steps = {day: Steps(plans.of(own.day, own.day["cars"])) for day, own in grid.days.items()}
    accounts, payments, changes = (
        {a["id"]: a for a in rota["ledger"]},
        _payments(rota),
        _changes(rota),
    )
    for person in rota["people"]:
        who, journeys, contacts = person["id"], list[Journey](), dict[str, Contact]()
        duties = {day: own.of(who) for day, own in grid.days.items()}
        for day, duty in duties.items():
            # One key a way, so that a mended rota replaces its entries wherever they now lead.
            journeys += (
                replace(car_journey(steps[day], car, who, day), key=car["leg"]) for car in duty.cars
            )
            for each in car_contacts(steps[day], duty.cars, who):
                is_both = contacts.get(each.name, each).role != each.role
                contacts[each.name] = each._replace(role="In your pool") if is_both else each
        shares = bool(journeys)
        if shares or changes[who]:
            journeys = sorted(
                [*journeys, *_other_days(grid, duties)], key=lambda each: str(each.day)
            )
        stranded = [day for day, duty in duties.items() if duty.part == "stranded"]
        days = f" on {some_dates(stranded)}" if shares else ""
        yield Handout(
            id=who,
            title=f"Car pool, {period(rota)}",
            email=person.get("email", ""),
            warnings=[f"No lift was found for you{days}, so you will need to make your own way."]
            * bool(stranded),
            summary=list(_summary(accounts[who])) if shares or not stranded else [],
            overview=[*changes[who], *[_weeks(grid, who)] * shares],
            journeys=journeys,
            payments=payments[who],
            contacts=list(contacts.values()),
            notes=[ROUGH_DRIVES] * shares,
        )


def _other_days(grid: Grid, duties: Mapping[date, Duty]) -> Iterator[Journey]:
    """They have no entry in a calendar, and so they cancel any from before the rota was mended."""
    titles = {day: _NO_CAR[duty.part] for day, duty in duties.items() if duty.part in _NO_CAR}
    for day, title in (titles | dict.fromkeys(grid.closed, "Closed")).items():
        yield Journey(key="none", day=day, title=title)


def _summary(account: AccountReport) -> Iterator[str]:
    driving, riding, alone = account["days_driving"], account["days_riding"], account["days_alone"]
    if not driving + riding:
        yield (
            "No shared car was found for you, so you drive on your own."
            if alone
            else "You have no days in this rota."
        )
        return
    parts = {"drive the others": driving, "ride": riding, "go on your own": alone}
    yield (
        "You "
        + listing([f"{what} on {count(days, 'day')}" for what, days in parts.items() if days])
        + "."
    )
    if abs(ahead := account["turns_ahead"]) >= 0.5:
        side = "ahead of" if ahead > 0 else "behind"
        yield f"You end {abs(ahead):.1f} turns {side} your fair share."


def _weeks(grid: Grid, who: str) -> Section:
    rows: list[list[str | Cell]] = [
        [f"{week[0].day} {week[0]:%b}", *(_own(grid.cell(who, day)) for day in week)]
        for week in grid.weeks
    ]
    return Section(
        title="Your weeks",
        lines=["Times are when you set out or get in: there, and back."],
        table=Table(["Week of", *(f"{day:%a}" for day in grid.weeks[0])], rows, is_grid=True),
    )


def _own(cell: Cell) -> Cell:
    return (
        cell._replace(text=cell.text.replace("DRIVES", "DRIVE", 1))
        if cell.tone == "strong"
        else cell
    )


def _payments(rota: RotaReport) -> dict[str, list[str]]:
    lines = defaultdict(list)
    for each in rota["payments"]:
        lines[each["payer"]].append(
            f"Pay {each['payee']} {each['amount']:,.2f} for the whole period."
        )
        lines[each["payee"]].append(
            f"{each['payer']} pays you {each['amount']:,.2f} for the whole period."
        )
    return lines


def _changes(rota: RotaReport) -> dict[str, list[Section]]:
    rows = defaultdict(list)
    for each in rota["mended"]["changes"] if "mended" in rota else ():
        rows[each["id"]].append(
            [short_date(date.fromisoformat(each["date"])), each["now"], each["was"]]
        )
    tables = {who: Table(("Date", "Now", "Was"), own) for who, own in rows.items()}
    sections = {
        who: [Section(title="What has changed", table=t, tone="warning")]
        for who, t in tables.items()
    }
    return defaultdict(list, sections)
