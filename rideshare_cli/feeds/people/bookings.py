"""Reads a fleet's requests from a sheet of bookings."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from ...errors import InputError
from ...model.people.cars import Limit
from ...model.people.fleets import ANY_TIME, Request, Window
from ...model.timetable.clock import DAY_S
from ..files.files import File, explained
from ..files.spoken_times import without_bound
from ..files.tables import Columns, has_columns
from ..files.values import parse_count, parse_date, parse_time, parse_yes_or_no
from .car_values import parse_ride
from .fleet_rows import Sheet, axis_headings, check_size, length_up_to, parse_wheelchairs, place_in
from .rows import SAME_ID, Row, read_any_rows

MOST_REQUESTS = 2000
_PICKUP, _DROPOFF = ("pickup", "collection", "collect"), ("dropoff", "drop", "set down")
_ENDS = {"origin": ("from", "home", *_PICKUP), "destination": ("to", "dest", *_DROPOFF)}
_KINDS = ("", "address", "place", "location", "point", "stop")
_RANGE = re.compile(r"(?:between )?(.*?\d.*?) ?(?:[-–—]| to | and ) ?(\d.*)", re.IGNORECASE)


def _bounds(words: tuple[str, ...], bound: str, *after: str) -> list[str]:
    return [
        text for w in words for text in (f"{bound} {w}", *(f"{w} {a}" for a in (bound, *after)))
    ]


COLUMNS = Columns(
    {
        "id": [
            "booking", "booking id", "booking ref", "booking reference", "booking no",
            "booking number", "ref", "reference", "request", "request id", "trip id", "job",
        ],
        **{
            end: [f"{word} {kind}" for word in (end, *words) for kind in _KINDS] + more
            for (end, words), more in zip(
                _ENDS.items(), (["address", "pickup from"], ["going to"]), strict=True
            )
        },
        "pickup_time": [
            "time", "collection time", "pickup at", "ready", "ready at", "requested time",
            "departure", "departure time", "depart", "leave", "pickup window", "requested pickup",
        ],
        "dropoff_time": [
            "appointment", "appointment time", "appt", "appt time", "arrive", "arrival",
            "arrival time", "arrive at", "due", "dropoff window", "drop time",
        ],
        "pickup_earliest": [
            *_bounds(_PICKUP, "earliest", "after"), "earliest", "earliest departure", "ready from",
            "not before", "leave after", "depart after",
        ],
        "pickup_latest": [*_bounds(_PICKUP, "latest", "by", "before"), "latest departure"],
        "dropoff_earliest": [*_bounds(_DROPOFF, "earliest", "after"), "earliest arrival"],
        "dropoff_latest": [
            *_bounds(_DROPOFF, "latest", "by", "before"), "latest", "latest arrival", "arrive by",
            "arrive before", "deadline",
        ],
        "return_time": ["return", "return at", "return pickup", "return pickup time", "back at"],
        "date": ["travel date", "trip date", "date of travel"],
        "passengers": [
            "pax", "people", "party size", "seats", "seats needed", "number of passengers",
            "no of passengers",
        ],
        "wheelchairs": ["wheelchair", "wheelchair user", "wheelchair users", "wheelchair places"],
        "max_ride": ["maximum ride", "max ride time", "maximum ride time"],
        "boarding": ["boarding time", "boarding minutes", "loading time", "service time"],
        "alighting": ["alighting time", "alighting minutes", "unloading time"],
        "name": [
            "passenger", "passenger name", "client", "client name", "customer", "customer name",
            "member", "member name", "full name", "who",
        ],
        "cancelled": ["canceled"],
        "status": ["booking status"],
        "phone": ["telephone", "tel", "mobile", "phone number", "contact", "contact number"],
        "notes": ["note", "comments", "comment", "remarks", "instructions", "driver notes"],
        **axis_headings("origin", _ENDS["origin"]),
        **axis_headings("destination", _ENDS["destination"]),
        "origin_postcode": ["postcode", *(f"{word} postcode" for word in _ENDS["origin"])],
        "destination_postcode": [f"{word} postcode" for word in _ENDS["destination"]],
    },
    required=["origin", "destination"],
    instead={end: [f"{end}_lat", f"{end}_lon"] for end in _ENDS},
)  # fmt: skip


class Usual(NamedTuple):
    """What holds where a booking does not say."""

    window_s: int
    boarding_s: int
    wheelchair_boarding_s: int
    max_ride: Limit | None
    is_ride_given: bool  # if not, a booking with all four times is bound by those alone


def read_requests(file: File, usual: Usual) -> Sheet[Request]:
    """A booking with a return time is two requests."""
    check_size(file)
    with explained(file):
        columns = _columns(file)
    requests: list[Request] = []
    rows: list[str] = []
    made_up = Counter[tuple[str, date | None]]()
    firsts: dict[tuple[str, date | None], str] = {}

    def make(row: Row) -> Request:
        if len(requests) >= MOST_REQUESTS:
            raise InputError(
                f"{file.path} has over {MOST_REQUESTS:,} requests, which is the limit. "
                "Plan each day, or each depot, apart."
            )
        out = _request(row, usual)
        if _is_cancelled(row):
            row.problems.clear()
            return out
        if not out.id:  # one person may book twice
            made_up[key := (out.name or f"r{row.position}", out.day)] += 1
            out = replace(out, id=key[0] + f" {made_up[key]}" * (made_up[key] > 1))
        for way in filter(None, (out, _way_back(row, out, usual))):
            if (first := firsts.setdefault((way.id, way.day), row.where)) != row.where:
                where = first.rpartition(", ")[2]
                row.problems.append(f"the id {way.id!r} is also on {where}. {SAME_ID}")
                break
            requests.append(way)
            rows.append(row.where)
        return out

    _, notes, problems = read_any_rows(file, columns, make, own_ids=False, thing="booking")
    if not requests and not problems:
        raise InputError(f"Every booking in {file.path} is cancelled. There is nothing to plan.")
    return Sheet(requests, rows, [each for own in problems.values() for each in own], notes)


def _columns(file: File) -> Columns:
    """ "Pick-up" heads a time if another column has the place. A postcode will do for an origin."""
    synonyms = dict(COLUMNS.synonyms)
    for end, word in zip(_ENDS, ("pickup", "dropoff"), strict=True):
        places = [heading for heading in synonyms[end] if heading.strip() != word]
        if has_columns(file, Columns({end: places}, required=[end])):
            synonyms |= {end: places, f"{word}_time": [*synonyms[f"{word}_time"], word]}
    columns = replace(COLUMNS, synonyms=synonyms)
    by_postcode = replace(columns, instead={end: [f"{end}_postcode"] for end in _ENDS})
    return by_postcode if has_columns(file, by_postcode) else columns


def _is_cancelled(row: Row) -> bool:
    if any(row.cells.get(n, "").casefold().startswith("cancel") for n in ("status", "cancelled")):
        return True
    return bool(row.value("cancelled", parse_yes_or_no))


def _request(row: Row, usual: Usual) -> Request:
    (origin, origin_name), (destination, destination_name) = (place_in(row, end) for end in _ENDS)
    day = row.value("date", parse_date)
    pickup, pickup_s, day = _times(row, "pickup", day)
    dropoff, dropoff_s, day = _times(row, "dropoff", day)
    wheelchairs = row.value("wheelchairs", parse_wheelchairs) or 0
    passengers = row.value("passengers", _passengers) or max(wheelchairs, 1)
    if wheelchairs > passengers:
        row.problems.append("it has more wheelchairs than passengers. Count their users in both")
    if (boarding_s := row.value("boarding", length_up_to(120))) is None:
        boarding_s = max(usual.boarding_s, usual.wheelchair_boarding_s * wheelchairs)
    if (alighting_s := row.value("alighting", length_up_to(120))) is None:
        alighting_s = boarding_s
    is_bound = None not in (*pickup, *dropoff) and not usual.is_ride_given
    given_s = [time_s for time_s in (*pickup, *dropoff) if time_s is not None]
    if pickup_s is not None and pickup == ANY_TIME:
        pickup = Window(max(pickup_s - usual.window_s // 2, 0), pickup_s + usual.window_s // 2)
    if dropoff_s is not None and dropoff == ANY_TIME:
        dropoff = Window(None, max(dropoff_s - alighting_s, 0))  # they are out by then
        given_s.append(dropoff_s)
    if len(given_s) == 1 and pickup_s is None:
        pickup_s, dropoff_s = (None, *given_s) if pickup == ANY_TIME else (*given_s, None)
        pickup, dropoff = _closed(pickup, usual.window_s), _closed(dropoff, usual.window_s)
    max_ride = row.value("max_ride", parse_ride)
    if row.cells.get("max_ride", "").casefold() in ("", "-", "–", "n/a") and not is_bound:
        max_ride = usual.max_ride
    return Request(
        id=row.cells.get("id", ""),
        origin=origin,
        destination=destination,
        origin_name=origin_name,
        destination_name=destination_name,
        pickup=pickup,
        dropoff=dropoff,
        asked_pickup_s=pickup_s,
        asked_dropoff_s=dropoff_s,
        passengers=passengers,
        wheelchairs=wheelchairs,
        max_ride=max_ride,
        boarding_s=boarding_s,
        alighting_s=alighting_s,
        name=row.cells.get("name", ""),
        phone=row.value("phone", str) or "",
        notes=row.value("notes", str) or "",
        day=day,
    )


def _times(row: Row, end: str, day: date | None) -> tuple[Window, int | None, date | None]:
    """One end's window and its one time. That may say more: "by 10:00", or "9:00-9:30"."""
    first, last, one = f"{end}_earliest", f"{end}_latest", f"{end}_time"
    text = row.cells.get(one, "")
    if not (row.cells.get(first) or row.cells.get(last)):
        if not _is_one_time(text) and (ends := _RANGE.fullmatch(text)):
            row.cells = {**row.cells, first: ends[1], last: ends[2], one: ""}
        elif bound := without_bound(text.casefold())[1]:
            row.cells = {**row.cells, f"{end}_{bound}": text, one: ""}
    dateless = Row({**row.cells, "date": ""})
    earliest_s, latest_s, day = dateless.window(first, last, day)
    row.problems += dateless.problems
    time_s, own_day = row.value(one, parse_time) or (None, None)
    if time_s is not None and day and own_day:
        time_s += (own_day - day).days * DAY_S
    if time_s is not None and not 0 <= time_s < 2 * DAY_S:
        row.problems.append(f"{one} is not on its date or the day after. Check the dates")
    return Window(earliest_s, latest_s), time_s, day or own_day


def _is_one_time(text: str) -> bool:
    """As "20 to 9" is, and a time with its date."""
    try:
        parse_time(text)
    except ValueError:
        return bool(re.search(r"\d-\w+-\d", text))
    return True


def _closed(window: Window, width_s: int) -> Window:
    earliest_s, latest_s = window
    if earliest_s is not None:
        return Window(earliest_s, earliest_s + width_s)
    return window if latest_s is None else Window(max(latest_s - width_s, 0), latest_s)


def _way_back(row: Row, out: Request, usual: Usual) -> Request | None:
    """They are not ready before the time that they give."""
    if row.cells.get("return_time", "").casefold() in ("no", "n", "one way"):
        return None
    if (given := row.value("return_time", parse_time)) is None:
        return None
    ready_s = given[0] + ((given[1] - out.day).days * DAY_S if given[1] and out.day else 0)
    if ready_s <= max(out.pickup.opens_s, out.dropoff.opens_s, out.asked_dropoff_s or 0):
        row.problems.append("the return is not after the way out. Use the 24-hour clock")
    return replace(
        out,
        id=f"{out.id} return",
        origin=out.destination,
        destination=out.origin,
        origin_name=out.destination_name,
        destination_name=out.origin_name,
        pickup=Window(ready_s, ready_s + usual.window_s),
        dropoff=ANY_TIME,
        asked_pickup_s=ready_s,
        asked_dropoff_s=None,
        max_ride=out.max_ride if row.cells.get("max_ride") else usual.max_ride,
        return_of=out.id,
    )


def _passengers(text: str) -> int:
    if not (count := parse_count(text)):
        raise ValueError("is nobody. Write 1 or more, or remove the row")
    return count
