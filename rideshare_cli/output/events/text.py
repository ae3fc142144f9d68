"""An event's plan as text: first what the organiser must see to, and last each guest's way."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from ...model.documents.event_reports import DIRECTIONS, EventReport, GuestReport
from ..plan.directions import as_steps, step_lines
from ..sections import Cell, Section
from ..words import aligned, count, long_date, one_line, some_of
from . import sections
from .guests import WAYS, Guests, means_of, ways

_MOST_ROWS = 25  # of a section, in brief
_LACKS = {"out": "No way there", "back": "No way home"}
_COUNTED = {"Free seats": "free seat", "People": "guest", "Number": "ticket"}
_FIGURES = {"Km": "{} km", "Each": "at {}"}
_UNDERSTOOD = {
    "lat": "the home's latitude",
    "lon": "the home's longitude",
    "town": "the home's town",
    "postcode": "the home's postcode",
    "car": "whether they have a car",
    "role": "whether they drive",
    "seats": "spare seats",
    "passengers": "the people in their row, themselves included",
    "extra_people": "the people they bring",
    "with": "companions",
    "party": "companions, by their party's name",
    "needs": "needs: step-free travel is planned, and others are noted",
    "needs_lift": "whether they need a lift",
    "offers_lift": "whether they offer lifts",
    "coming": "whether they are coming",
    "back": "whether they need a way home",
    "step_free": "whether they need step-free travel",
    "earliest": "the earliest they can set out",
    "arrive_by": "when they must be there",
    "leave_after": "when they will leave",
    "home_by": "when they must be home",
    "max_walk": "their longest walk",
    "max_changes": "their most changes",
    "max_detour": "their longest detour",
}


def event_lines(report: EventReport, *, brief: bool) -> Iterator[str]:
    guests = Guests(report)
    yield from _headline(report, guests)
    yield from _part("Stranded", _stranded(report))
    yield from _part("Who must be told", _to_tell(report))
    yield from _part("Companions who are apart", _apart(report))
    yield from _part("Notes", report["notes"])
    yield from _part("How the columns were understood", _columns(report))
    yield from ("", "The plan")
    for section in (
        *sections.cars(report, guests),
        *sections.taxis(report, guests),
        *sections.services(report, guests),
        *sections.tickets(report, guests),
        sections.costs(report, guests),
    ):
        lines = _section(section, _MOST_ROWS if brief else None)
        yield from ("", f"  {section.title}", *(f"    {line}" for line in lines))
    if any(leg.get("straight") for g in report["people"] for _, w in ways(g) for leg in w["legs"]):
        speed = report["settings"]["speed"]
        yield ""
        yield (
            f"Drives with no map are straight lines at {speed:g} km/h, so allow longer. To follow "
            "the roads, import an OpenStreetMap extract."
        )
    if brief:
        yield ""
        yield (
            "For each guest's own page, write the plan with --output plan.json and run "
            "`rideshare handouts plan.json --output DIR`. To print everyone's here, add --full."
        )
        return
    for guest in report["people"]:
        yield from ("", *_guest(guest, guests))


def _headline(report: EventReport, guests: Guests) -> Iterator[str]:
    event, summary = report["event"], report["summary"]
    who = count(summary["people"], "guest")
    who += f" ({summary['heads']:,} people)" * (summary["heads"] != summary["people"])
    lost = f"{summary['stranded']:,}" if summary["stranded"] else "nobody"
    name = f"{one_line(event['name'])}, " * bool(event["name"])
    yield f"{name}{long_date(guests.day)}: {who}, {lost} stranded."
    until = ". No way home is planned: add --leave-after"
    if event["leave_after"]:
        end = datetime.fromisoformat(event["leave_after"])
        until = f", leaving after {end:%H:%M}" + f" on {end:%A}" * (end.date() != guests.day)
    venue = guests.names(event["venue"]["name"])
    yield f"At {venue} by {event['arrive_by'][11:16]}{until}."
    taxis = f" and {count(summary['taxis'], 'taxi ride')}" * bool(summary["taxis"])
    yield f"{count(summary['cars'], 'car')}{taxis}, {summary['vehicle_km']:,.0f} km in all."


def _part(title: str, lines: Iterable[str]) -> Iterator[str]:
    if own := [f"  {line}" for line in lines]:
        yield from ("", title, *own)


def _stranded(report: EventReport) -> Iterator[str]:
    for guest in report["people"]:
        lost = {direction: way for direction, way in ways(guest) if not way["legs"]}
        if lost:
            is_taken = "out" not in lost
            yield guest["id"] + ", who has a way there: tell them before they set out" * is_taken
        for direction, way in lost.items():
            yield f"  {_LACKS[direction]}. {way.get('reason', '')}"
            yield f"    {way.get('remedy', '')}" + (f" Ask {way['ask']}." if "ask" in way else "")


def _to_tell(report: EventReport) -> Iterator[str]:
    if report.get("tell") == []:
        yield "Nobody: no journey has changed."
    for each in report.get("tell", ()):
        contact = ", ".join(filter(None, (each.get("email"), each.get("phone"))))
        yield each["id"] + f" ({contact})" * bool(contact)
        yield from (f"  {line}" for line in each["what"])


def _apart(report: EventReport) -> Iterator[str]:
    """Each party once each way, in the words for its first guest."""
    said = set[tuple[str, str]]()
    for guest in report["people"]:
        for direction, way in ways(guest):
            if "apart" in way and (guest["id"], direction) not in said:
                said.update((who, direction) for who in guest["companions"])
                yield f"{guest['id']}: {way['apart']}"


def _columns(report: EventReport) -> Iterator[str]:
    used = [
        (each["heading"], name) for each in report["columns"] if (name := each["understood_as"])
    ]
    yield from aligned([(own[:60], _UNDERSTOOD.get(n, n.replace("_", " "))) for own, n in used])
    if others := [repr(each["heading"]) for each in report["columns"] if not each["understood_as"]]:
        yield f"Not used: {some_of(others, 30)}."


def _section(section: Section, most: int | None) -> Iterator[str]:
    """A table of words is written as a list, as it would be too wide."""
    if table := section.table:
        rows = [
            [each.text if isinstance(each, Cell) else each for each in row] for row in table.rows
        ]
        if table.is_grid:
            yield from aligned([table.headings, *rows])
        for first, *others in () if table.is_grid else rows[:most]:
            cells = list(zip(table.headings[1:], others, strict=True))
            figures = [_figure(name, text) for name, text in cells if name in table.figures]
            start = first.replace("\nFor ", ", for ").replace("\n", ", ")
            yield start + f" ({', '.join(figures)})" * bool(figures)
            for name, text in cells:
                if name == "Who":
                    yield from (f"  {line}" for line in text.splitlines())
                elif text and name not in table.figures:
                    yield f"  {name}: {', '.join(text.splitlines())}"
        if most and len(rows) > most:
            yield f"And {len(rows) - most:,} more."
    yield from section.lines


def _figure(heading: str, text: str) -> str:
    if (thing := _COUNTED.get(heading)) and text.isdigit():
        return count(int(text), thing) if int(text) else f"no {thing}"
    return _FIGURES.get(heading, f"{heading.lower()} {{}}").format(text)


def _guest(guest: GuestReport, guests: Guests) -> Iterator[str]:
    yield guest["id"]
    if "warning" in guest:
        yield f"  {guest['warning']}"
    for direction in DIRECTIONS:
        if way := guest[direction]:
            yield f"  {WAYS[direction]}: {means_of(way)}"
            yield from step_lines(as_steps(guests.stops(guest, direction), guests.day))
            notes = (way.get("reason"), way.get("remedy"), way.get("apart"))
            yield from (f"    {note}" for note in notes if note)
            for payment in (each for each in guest["payments"] if each["direction"] == direction):
                price = payment["amount"]
                whom = f" to {payment['to']}" if payment["to"] else ""
                money = "an unknown fare" if price is None else guests.money(price)
                what: str = payment["what"]
                if ticket := guests.tickets.get(payment.get("ticket", 0)):
                    start, end = (
                        guests.names(own["name"]) for own in (ticket["from"], ticket["to"])
                    )
                    what += f" from {start} to {end}"
                yield f"    Pays {money}{whom} for the {what}."
    if guest["receives"]:
        yield f"  Gets {guests.money(guest['receives'])} from riders."
