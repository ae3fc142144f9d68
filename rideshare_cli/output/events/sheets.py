"""An event's plan as the sheets of a workbook, for its organiser. It has everyone's details."""

from collections.abc import Iterator, Sequence

from ...model.documents.event_reports import EventReport, GuestReport
from ..plan.handouts import fares_source
from ..plan.sheets import clock_cell, money_cell
from ..words import seconds_between
from ..workbook import DEGREES, TENTHS, Sheet, Shown, Value, minutes_cell, summary_sheet
from .guests import WAYS, Guests, means_of, ways
from .handouts import occasion
from .sections import WHY_TOLD, free_seats, remedy_of, service_name

_Row = dict[str, Value]
_GUESTS = (
    "Guest", "People", "Home", "Email", "Phone", "There", "Driver there", "Sets out", "Arrives",
    "Back", "Driver back", "Leaves", "Gets home", "Cost", "Companions", "Step-free", "Their note",
    "Warning",
)  # fmt: skip


def event_sheets(report: EventReport) -> Iterator[Sheet]:
    """A sheet or a column with nothing in it is left out."""
    guests = Guests(report)
    yield _summary(report, guests)
    tables = {
        "Stranded": _stranded(report),
        "To tell": _to_tell(report),
        "Guests": (_guest(guests, guest) for guest in report["people"]),
        "Cars": _cars(report, guests),
        "Car stops": _car_stops(report, guests),
        "Public transport": _services(report, guests),
        "Tickets": _tickets(report, guests),
        "Payments": _payments(report, guests),
        "Legs": _legs(report, guests),
    }
    for name, table in tables.items():
        if rows := list(table):
            headings = _GUESTS if name == "Guests" else list(rows[0])
            yield Sheet(name, headings, rows, optional=headings)


def _summary(report: EventReport, guests: Guests) -> Sheet:
    summary, event, day = report["summary"], report["event"], guests.day
    unit = f" ({guests.currency})" * bool(guests.currency)
    return summary_sheet(
        {
            "Event": occasion(report, guests),
            "Venue": guests.venue["name"],
            "Date": Shown(day, "dddd d mmmm yyyy"),
            "Arrive by": clock_cell(event["arrive_by"], day),
            "Leave after": clock_cell(end, day) if (end := event["leave_after"]) else None,
            "Guests": summary["people"],
            "People in all": summary["heads"],
            "Stranded": summary["stranded"],
            "Stranded, were each on their own": summary["alone_stranded"],
            "Cars": summary["cars"],
            "Taxis to book": summary["taxis"] or None,
            "Km driven": Shown(summary["vehicle_km"], TENTHS),
            "Km, were each on their own": Shown(summary["alone_vehicle_km"], TENTHS),
            "CO2 from driving (kg)": Shown(summary["co2_kg"], TENTHS),
            "CO2, were each on their own (kg)": Shown(summary["alone_co2_kg"], TENTHS),
            f"Fares{unit}": money_cell(summary["fares"], guests.currency),
            f"Cars' cost{unit}": money_cell(summary["car_cost"], guests.currency),
            f"Taxis' cost{unit}": money_cell(summary["taxi_cost"], guests.currency),
            "Notes": "\n".join([*report["notes"], *fares_source(report["settings"])]),
        }
    )


def _stranded(report: EventReport) -> Iterator[_Row]:
    for guest in report["people"]:
        for direction, way in ways(guest):
            if way["status"] == "stranded":
                yield {
                    "Guest": guest["id"],
                    "Way": WAYS[direction],
                    "Home": guest["home"]["name"],
                    "Why": way.get("reason"),
                    "What would do": remedy_of(way),
                    "Email": guest.get("email"),
                    "Phone": guest.get("phone"),
                }


def _to_tell(report: EventReport) -> Iterator[_Row]:
    for each in report.get("tell", ()):
        yield {
            "Guest": each["id"],
            "Why": WHY_TOLD[each["why"]],
            "What": " ".join(each["what"]),
            "Email": each.get("email"),
            "Phone": each.get("phone"),
        }


def _guest(guests: Guests, guest: GuestReport) -> _Row:
    row: _Row = {
        "Guest": guest["id"],
        "People": guest["passengers"],
        "Home": guest["home"]["name"],
        "Email": guest.get("email"),
        "Phone": guest.get("phone"),
        "Cost": money_cell(guest["cost"], guests.currency),
        "Companions": _joined(guest["companions"]),
        "Step-free": "Yes" * guest["step_free"],
        "Their note": guest.get("note"),
        "Warning": guest.get("warning"),
    }
    for direction, way in ways(guest):
        legs, name = way["legs"], WAYS[direction]
        row[name] = means_of(way)
        row[f"Driver {name.lower()}"] = _joined([leg["driver"] for leg in legs if "driver" in leg])
        if legs:
            start, end = ("Sets out", "Arrives") if direction == "out" else ("Leaves", "Gets home")
            row[start] = clock_cell(legs[0]["departs"], guests.day)
            row[end] = clock_cell(legs[-1]["arrives"], guests.day)
    return row


def _cars(report: EventReport, guests: Guests) -> Iterator[_Row]:
    for car in report["cars"]:
        yield {
            "Car": car["id"],
            "Way": WAYS[car["direction"]],
            "Driver": car["driver"] or "A taxi",
            "Booked by": car.get("booked_by"),
            "Riders": _joined(car["riders"]),
            "Free seats": free_seats(guests, car),
            "Departs": clock_cell(car["stops"][0]["time"], guests.day),
            "Arrives": clock_cell(car["stops"][-1]["time"], guests.day),
            "Km": Shown(car["km"], TENTHS),
            "Cost": money_cell(car["cost"], guests.currency),
        }


def _car_stops(report: EventReport, guests: Guests) -> Iterator[_Row]:
    for car in report["cars"]:
        for stop in car["stops"]:
            yield {
                "Car": car["id"],
                "Way": WAYS[car["direction"]],
                "Driver": car["driver"] or "A taxi",
                "Time": clock_cell(stop["time"], guests.day),
                "Place": stop["place"]["name"],
                "Street": stop.get("street"),
                "Picks up": _joined(stop["pick_up"]),
                "Drops off": _joined(stop["drop_off"]),
                "Parking": stop.get("parking", "").capitalize(),
                "Latitude": Shown(stop["place"]["lat"], DEGREES),
                "Longitude": Shown(stop["place"]["lon"], DEGREES),
            }


def _services(report: EventReport, guests: Guests) -> Iterator[_Row]:
    for service in report["services"]:
        for each in service["boardings"]:
            yield {
                "Way": WAYS[service["direction"]],
                "Service": service_name(guests, service),
                "Departs": clock_cell(each["departs"], guests.day),
                "From": each["on"]["name"],
                "Arrives": clock_cell(each["arrives"], guests.day),
                "To": each["off"]["name"],
                "Guests": _joined(each["ids"]),
                "People": sum(guests.people[who]["passengers"] for who in each["ids"]),
            }


def _tickets(report: EventReport, guests: Guests) -> Iterator[_Row]:
    for ticket in report["tickets"]:
        yield {
            "Ticket": ticket["id"],
            "Way": WAYS[ticket["direction"]],
            "Kind": ticket["kind"],
            "From": ticket["from"]["name"],
            "To": ticket["to"]["name"],
            "Departs": clock_cell(ticket["departs"], guests.day),
            "Bought by": ticket["buyer"],
            "For": _joined(ticket["party"]),
            "People": ticket["people"],
            "Price": money_cell(None if "unpriced" in ticket else ticket["price"], guests.currency),
        }


def _payments(report: EventReport, guests: Guests) -> Iterator[_Row]:
    for guest in report["people"]:
        for payment in guest["payments"]:
            yield {
                "Guest": guest["id"],
                "Way": WAYS[payment["direction"]],
                "For": payment["what"].capitalize(),
                "Pays": payment["to"] or "The operator",
                "Amount": money_cell(payment["amount"], guests.currency),
                "Ticket": payment.get("ticket"),
                "Car": payment.get("car"),
            }


def _legs(report: EventReport, guests: Guests) -> Iterator[_Row]:
    for guest in report["people"]:
        for direction, leg in ((d, leg) for d, way in ways(guest) for leg in way["legs"]):
            yield {
                "Guest": guest["id"],
                "Way": WAYS[direction],
                "Departs": clock_cell(leg["departs"], guests.day),
                "From": leg["from"]["name"],
                "Arrives": clock_cell(leg["arrives"], guests.day),
                "To": leg["to"]["name"],
                "Minutes": minutes_cell(seconds_between(leg["departs"], leg["arrives"])),
                "Mode": leg["mode"],
                "Line": leg["line"],
                "Towards": leg.get("headsign"),
                "Driver": leg.get("driver"),
            }


def _joined(ids: Sequence[str]) -> str:
    return "; ".join(dict.fromkeys(ids))
