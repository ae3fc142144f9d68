"""Reads a trips table."""

from ...model.people.trips import Trip
from ...model.timetable.feed import Note
from ..files.files import File
from ..files.tables import Columns
from ..files.values import number_from, parse_count, parse_delay, parse_walk, parse_yes_or_no
from .rows import Row, read_any_rows, read_rows


def _place_headings(*words: str) -> list[str]:
    return [f"{word} {kind}" for word in words for kind in ("", "stop", "station", "id", "place")]


#: For any table of people. A sheet often has both an address and a postcode.
FALLBACKS = {
    "id": (["full name", "your name"], ["employee", "employee name"]),
    "origin": (
        ["home"], ["postcode", "home postcode", "from postcode", "origin postcode"],
        ["address", "home address", "from address", "origin address"],
    ),
    "destination": (
        ["work"], ["work postcode", "office postcode", "to postcode", "destination postcode"],
        ["workplace", "office", "site", "venue"],
        ["work address", "office address", "to address", "destination address"],
    ),
}  # fmt: skip
COLUMNS = Columns(
    {
        "id": ["name", "traveller", "traveler", "person", "passenger", "who", "traveller id"],
        "origin": [*_place_headings("origin", "from"), "start", "source", "departure station"],
        "destination": [*_place_headings("destination", "to"), "dest", "end", "arrival station"],
        "earliest": [
            "earliest departure", "earliest time", "depart after", "leave after", "not before",
            "depart", "departs", "departure", "departure time", "leave", "ready", "start time",
        ],
        "latest": [
            "latest arrival", "latest time", "arrive by", "arrive before", "arrive", "arrives",
            "arrival", "arrival time", "deadline", "end time",
        ],
        "date": ["travel date"],
        "max_delay": ["maximum delay"],
        "time_weight": [],
        "party": [],
        "with": ["travels with", "travelling with", "traveling with", "rides with", "goes with"],
        "max_changes": ["maximum changes", "max transfers", "maximum transfers"],
        "max_walk": ["maximum walk", "max walk m"],
        "step_free": ["stepfree", "needs step free", "step free access", "wheelchair"],
        **{
            f"{end}_{axis}": [f"{word} {name}" for word in (end, other) for name in names]
            for end, other in (("origin", "from"), ("destination", "to"))
            for axis, names in (("lat", ("lat", "latitude")), ("lon", ("lon", "lng", "longitude")))
        },
    },
    required=["origin", "destination"],
    instead={end: [f"{end}_lat", f"{end}_lon"] for end in ("origin", "destination")},
    fallbacks=FALLBACKS,
)  # fmt: skip


def read_trips(file: File) -> tuple[list[Trip], list[Note]]:
    return read_rows(file, COLUMNS, _trip)


def read_any_trips(file: File) -> tuple[list[Trip], list[Note], dict[int, list[str]]]:
    return read_any_rows(file, COLUMNS, _trip)


def _trip(row: Row) -> Trip:
    origin, destination = _place(row, "origin"), _place(row, "destination")
    return Trip(
        row.cells.get("id") or f"t{row.position}",
        origin,
        destination,
        *row.window(),
        max_delay=str(row.value("max_delay", parse_delay) or ""),
        time_weight=row.value("time_weight", number_from(0, 1000)),
        party=row.value("party", str) or "",
        where=row.where,
        max_changes=row.value("max_changes", parse_count),
        max_walk_m=row.value("max_walk", parse_walk),
        step_free=bool(row.value("step_free", parse_yes_or_no)),
        companions=row.value("with", str) or "",
    )


def _place(row: Row, end: str) -> str:
    if text := row.cells.get(end):
        return text
    known = len(row.problems)
    lat = row.value(f"{end}_lat", number_from(-90, 90))
    lon = row.value(f"{end}_lon", number_from(-180, 180))
    if lat is not None and lon is not None:
        return f"{lat:.7f},{lon:.7f}"
    if len(row.problems) == known:
        halved = (lat, lon) != (None, None)
        row.problems.append(
            f"it needs both {end}_lat and {end}_lon" if halved else f"the {end} is empty"
        )
    return ""
