"""What an event's organiser must see to: the stranded, cars, trains, tickets and costs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ...model.documents.event_reports import (
    DIRECTIONS,
    EventCarReport,
    EventReport,
    EventTicketReport,
    EventWayReport,
    ServiceReport,
)
from ..plan.directions import vehicle_name
from ..plan.handouts import fares_source
from ..sections import Cell, Row, Section, Table
from ..words import count, listing, some_of
from .guests import WAYS, Guests, means_of, ways

WHY_TOLD = {
    "new": "New on the sheet",
    "changed": "Their journey has changed",
    "stranded": "Now stranded",
    "withdrawn": "No longer on the sheet",
}
_LACKS = {("out",): "No way there", ("back",): "No way home", DIRECTIONS: "No way there or home"}


def stranded(report: EventReport) -> Section:
    rows: list[Row] = []
    for guest in report["people"]:
        if lost := {d: way for d, way in ways(guest) if way["status"] == "stranded"}:
            why, remedy = (
                "\n".join(dict.fromkeys(filter(None, texts)))
                for texts in zip(
                    *((way.get("reason"), remedy_of(way)) for way in lost.values()), strict=True
                )
            )
            rows.append([_guest(guest["id"]), Cell(_LACKS[tuple(lost)], "warning"), why, remedy])
    if not rows:
        both = " and home again" * (report["event"]["leave_after"] is not None)
        return Section(
            title="Nobody is stranded", lines=[f"Everyone gets there{both}."], tone="good"
        )
    table = Table(("Guest", "Has", "Why", "What would do"), rows)
    return Section(title=f"{len(rows):,} stranded", table=table, tone="warning")


def remedy_of(way: EventWayReport) -> str:
    return way.get("remedy", "") + (f" Ask {way['ask']}." if "ask" in way else "")


def to_tell(report: EventReport) -> Iterator[Section]:
    if "tell" in report:
        rows = [
            [
                each["id"] if each["why"] == "withdrawn" else _guest(each["id"]),
                "\n".join(each["what"]) or WHY_TOLD[each["why"]],
            ]
            for each in report["tell"]
        ]
        lines = [] if rows else ["Nobody's journey has changed."]
        yield Section(title="Who must be told", lines=lines, table=Table(("Guest", "Why"), rows))


def cars(report: EventReport, guests: Guests) -> Iterator[Section]:
    drives = defaultdict(list)
    for car in report["cars"]:
        if car["driver"] is not None:
            drives[car["driver"]].append(car)
    directions = DIRECTIONS[: 1 + (report["event"]["leave_after"] is not None)]
    shared = {who: own for who, own in drives.items() if any(car["riders"] for car in own)}
    rows: list[Row] = [
        [
            _guest(who),
            *(_drives(guests, [car for car in own if car["direction"] == d]) for d in directions),
            str(min(free_seats(guests, car) for car in own)),
            f"{sum(car['km'] for car in own):,.0f}",
        ]
        for who, own in sorted(shared.items(), key=lambda item: item[1][0]["stops"][0]["time"])
    ]
    alone = [
        who + (f" ({count(own[0]['seats'], 'free seat')})" if own[0]["seats"] else "")
        for who, own in drives.items()
        if who not in shared
    ]
    if drives:
        headings = ("Driver", *(WAYS[d] for d in directions), "Free seats", "Km")
        yield Section(
            title="Cars",
            lines=[f"With no other guest aboard: {listing(alone)}."] * bool(alone),
            table=Table(headings, rows, figures=headings[-2:]),
        )


def taxis(report: EventReport, guests: Guests) -> Iterator[Section]:
    rows: list[Row] = [
        [
            Cell(f"{guests.time(car['stops'][0]['time'])} from {_ends(guests, car)}", "strong"),
            guests.party(car["riders"]),
            _guest(car["booked_by"]) if "booked_by" in car else "",
            guests.money(car["cost"]),
        ]
        for car in sorted(report["cars"], key=lambda car: car["stops"][0]["time"])
        if car["mode"] == "taxi"
    ]
    if rows:
        table = Table(("Taxi", "For", "Booked by", "About"), rows, figures=["About"])
        yield Section(title="Taxis to book", table=table)


def services(report: EventReport, guests: Guests) -> Iterator[Section]:
    kinds = {"Trains" if each["mode"] == "rail" else "Other" for each in report["services"]}
    title = "Trains" if kinds == {"Trains"} else "Public transport"
    for direction in DIRECTIONS:
        own = [each for each in report["services"] if each["direction"] == direction]
        own.sort(key=lambda service: min(each["departs"] for each in service["boardings"]))
        rows = [(_service(guests, s), _boardings(guests, s), f"{s['people']:,}") for s in own]
        if rows:
            table = Table(("Service", "Who", "People"), rows, figures=["People"])
            yield Section(title=f"{title} {WAYS[direction].lower()}", table=table)


def tickets(report: EventReport, guests: Guests) -> Iterator[Section]:
    """Those that one guest buys for others come first. The rest are counted by journey."""
    rows: list[Row] = []
    singles = defaultdict(list)
    for ticket in sorted(report["tickets"], key=lambda ticket: ticket["departs"]):
        trip = f"{guests.names(ticket['from']['name'])} to {guests.names(ticket['to']['name'])}"
        if others := [who for who in ticket["party"] if who != ticket["buyer"]]:
            when = f"For {ticket['people']}, at {guests.time(ticket['departs'])}"
            buyer = Cell(f"{ticket['buyer']}\nalso for {listing(others)}", person=ticket["buyer"])
            rows.append([Cell(f"{trip}\n{when}", "strong"), buyer, "1", _price(guests, ticket)])
        else:
            singles[trip, _price(guests, ticket)].append(ticket["buyer"])
    rows += [
        [trip, some_of(buyers, 12), f"{len(buyers):,}", price]
        for (trip, price), buyers in sorted(singles.items(), key=lambda item: -len(item[1]))
    ]
    if rows:
        table = Table(("Ticket", "Bought by", "Number", "Each"), rows, figures=("Number", "Each"))
        yield Section(title="Tickets to buy", lines=fares_source(report["settings"]), table=table)


def costs(report: EventReport, guests: Guests) -> Section:
    summary = report["summary"]
    paid = {
        "in fares": summary["fares"],
        "to run the cars": summary["car_cost"],
        "for taxis": summary["taxi_cost"],
    }
    rows: list[Row] = [
        ["Stranded", f"{summary['stranded']:,}", f"{summary['alone_stranded']:,}"],
        ["Driven", f"{summary['vehicle_km']:,.0f} km", f"{summary['alone_vehicle_km']:,.0f} km"],
        ["CO2 from driving", f"{summary['co2_kg']:,.0f} kg", f"{summary['alone_co2_kg']:,.0f} kg"],
    ]
    parts = [f"{guests.money(value)} {what}" for what, value in paid.items() if value]
    total = f"{guests.money(sum(paid.values()))} in all: " * (len(parts) > 1)
    means = Counter(means_of(guest["out"]) for guest in report["people"])
    split = ", ".join(f"{name.lower()} ({number:,})" for name, number in means.most_common())
    lines = [f"It costs {total}{listing(parts or ['nothing'])}."]
    lines += [f"How guests get there: {split}."] * bool(split)
    if unpriced := sum("unpriced" in ticket for ticket in report["tickets"]):
        lines.append(f"The fares leave out {count(unpriced, 'ticket')} with no price.")
    headings = ("", "This plan", "Each on their own")
    table = Table(headings, rows, figures=headings[1:], is_grid=True)
    return Section(title="Costs and CO2", lines=lines, table=table)


def free_seats(guests: Guests, car: EventCarReport) -> int:
    """At its fullest."""
    aboard = most = 0
    for stop in car["stops"]:
        aboard -= sum(guests.people[who]["passengers"] for who in stop["drop_off"])
        aboard += sum(guests.people[who]["passengers"] for who in stop["pick_up"])
        most = max(most, aboard)
    return car["seats"] - most


def service_name(guests: Guests, service: ServiceReport) -> str:
    towards = f", towards {guests.names(service['headsign'])}" if service.get("headsign") else ""
    return ": ".join(filter(None, (vehicle_name(service["mode"]), service["line"]))) + towards


def _guest(who: str) -> Cell:
    return Cell(who, "strong", who)


def _drives(guests: Guests, own: Sequence[EventCarReport]) -> str:
    lines = []
    for car in own:
        start, end = (guests.time(car["stops"][n]["time"]) for n in (0, -1))
        parked = [guests.names(s["place"]["name"]) for s in car["stops"] if "parking" in s]
        lines.append(f"{start} to {end}" + "".join(f", parked at {name}" for name in parked))
        lines.append(f"with {guests.party(car['riders'])}" if car["riders"] else "alone")
    return "\n".join(lines)


def _ends(guests: Guests, car: EventCarReport) -> str:
    places = (car["stops"][n]["place"] for n in (0, -1))
    return " to ".join(
        "the venue" if p == guests.venue else guests.names(p["name"]) for p in places
    )


def _service(guests: Guests, service: ServiceReport) -> Cell:
    first = min(service["boardings"], key=lambda each: each["departs"])
    start = f"{guests.time(first['departs'])} from {guests.names(first['on']['name'])}"
    return Cell(f"{start}\n{service_name(guests, service)}", "strong")


def _boardings(guests: Guests, service: ServiceReport) -> str:
    return "\n".join(
        f"{guests.time(each['departs'])} {guests.names(each['on']['name'])} to "
        f"{guests.names(each['off']['name'])}: {guests.party(each['ids'])}"
        for each in sorted(service["boardings"], key=lambda each: each["departs"])
    )


def _price(guests: Guests, ticket: EventTicketReport) -> str:
    return "Not known" if "unpriced" in ticket else guests.money(ticket["price"])
