"""Reads a fleet's vehicles."""

from ...errors import InputError
from ...model.people.fleets import Break, Vehicle, Window
from ..files.files import File
from ..files.tables import Columns
from .fleet_rows import (
    UNPLACED,
    Sheet,
    axis_headings,
    check_size,
    length_up_to,
    parse_seats,
    parse_wheelchairs,
    place_in,
)
from .rows import Row, read_any_rows

MOST_VEHICLES = 500
_LIKELY_HOURS = 16  # a duty of up to so many minutes was meant in hours
COLUMNS = Columns(
    {
        "id": ["vehicle", "vehicle id", "name", "bus", "minibus", "van", "reg", "registration"],
        "depot": ["base", "garage", "home", "origin", "from", "start depot", "depot address"],
        "seats": ["capacity", "passenger seats", "passengers", "number of seats"],
        "earliest": ["start", "start time", "shift start", "starts", "available from", "on duty"],
        "latest": [
            "end", "end time", "shift end", "ends", "finish", "finish time", "until",
            "available until", "off duty", "back by",
        ],
        "max_duty": ["maximum duty", "max duty minutes", "max shift", "duty"],
        "wheelchairs": ["wheelchair", "wheelchair places", "wheelchair spaces", "wheelchair bays"],
        "break": ["break minutes", "break length", "lunch", "lunch break"],
        "break_earliest": ["break from", "break after", "earliest break", "break start"],
        "break_latest": ["break by", "break before", "latest break"],
        "end_depot": ["destination", "to", "finish at", "ends at", "end place"],
        "driver": ["driver name"],
        **axis_headings("depot", ("", "base")),
        **axis_headings("end_depot", ()),
    },
    required=["depot"],
    instead={"depot": ["depot_lat", "depot_lon"]},
)  # fmt: skip


def read_vehicles(file: File, usual_seats: int | None) -> Sheet[Vehicle]:
    check_size(file)
    rows: list[str] = []

    def make(row: Row) -> Vehicle:
        if len(rows) == MOST_VEHICLES:
            raise InputError(
                f"{file.path} has over {MOST_VEHICLES} vehicles, which is the limit. "
                "Plan each depot apart."
            )
        rows.append(row.where)
        return _vehicle(row, usual_seats)

    vehicles, notes, problems = read_any_rows(file, COLUMNS, make, thing="vehicle")
    return Sheet(vehicles, rows, [each for own in problems.values() for each in own], notes)


def _vehicle(row: Row, usual_seats: int | None) -> Vehicle:
    depot, end = place_in(row, "depot"), place_in(row, "end_depot", is_needed=False)
    end = depot if end == (UNPLACED, "") else end
    known = len(row.problems)
    seats = usual_seats if (own := row.value("seats", parse_seats)) is None else own
    if seats is None and len(row.problems) == known:
        row.problems.append("it has no seats. Write how many, beside the driver's, or add --seats")
    shift = Window(*row.window()[:2])
    return Vehicle(
        id=row.cells.get("id") or row.cells.get("driver") or f"v{row.position}",
        depot=depot[0],
        depot_name=depot[1],
        end=end[0],
        end_name=end[1],
        seats=seats or 0,
        wheelchairs=row.value("wheelchairs", parse_wheelchairs) or 0,
        shift=shift,
        max_duty_s=row.value("max_duty", _duty),
        rest=_break(row, shift),
        driver=row.value("driver", str) or "",
    )


def _duty(text: str) -> int:
    seconds = length_up_to(2880)(text)
    if seconds <= 60 * _LIKELY_HOURS and not text[-1].isalpha() and ":" not in text:
        raise ValueError(f"could be minutes or hours. Write {text}min or {text}h")
    return seconds


def _break(row: Row, shift: Window) -> Break | None:
    """With no times of its own, it falls in the middle third of the shift."""
    known = len(row.problems)
    seconds = row.value("break", length_up_to(480))
    earliest_s, latest_s, _ = row.window("break_earliest", "break_latest")
    is_timed = (earliest_s, latest_s) != (None, None)
    if len(row.problems) > known or not seconds:
        if seconds is None and is_timed and len(row.problems) == known:
            row.problems.append(
                "its break has no length. Add the minutes, in a column called break"
            )
        return None
    if earliest_s is None or latest_s is None:
        if shift.earliest_s is None or shift.latest_s is None:
            row.problems.append("its break has no window. Add break_earliest and break_latest")
            return None
        third_s = (shift.latest_s - shift.earliest_s - seconds) // 180 * 60
        middle = Window(shift.earliest_s + third_s, shift.latest_s - seconds - third_s)
        if earliest_s is None:
            earliest_s = min(middle.opens_s, middle.closes_s if latest_s is None else latest_s)
        latest_s = max(middle.closes_s, earliest_s) if latest_s is None else latest_s
    if latest_s < shift.opens_s or earliest_s + seconds > shift.closes_s:
        row.problems.append("its break is not within its shift. Move one of them")
    return Break(Window(earliest_s, latest_s), seconds)
