"""A rota for spreadsheets: as CSV, and as the sheets of a workbook."""

from calendar import day_name
from collections.abc import Iterator
from datetime import date
from typing import Any

from ...model.documents.rota_reports import CarPlans, RotaReport
from ..cars.steps import Steps
from ..tables import csv_text
from ..workbook import AMOUNT, DEGREES, TENTHS, Sheet, Shown, Value, summary_sheet, time_cell
from .duties import Duties
from .findings import KEY, LEDGER_KEY, left_out, notes
from .grid import Grid

_ENDS = [f"{end}_{field}" for end in ("from", "to") for field in ("time", "place", "lat", "lon")]
_ROLES = {"drives": "driver", "rides": "rider"}
_DATE = "ddd d mmm yyyy"


def rota_csv(rota: RotaReport) -> str:
    columns = ["date", "id", "leg", "role_taken", "driver", *_ENDS, "share", "reason"]
    return csv_text(columns, _trips(rota))


def _trips(rota: RotaReport) -> Iterator[dict[str, Any]]:
    """A row for each way of each person, on each day that they travel."""
    plans, has_positions = CarPlans(rota), rota["settings"].get("positions", True)
    for day in rota["days"]:
        duties, steps = Duties(day), Steps(plans.of(day, day["cars"]))
        for duty in map(duties.of, day["travelling"]):
            for leg in ("out", "return"):
                row: dict[str, Any] = {"date": day["date"], "id": duty.who, "leg": leg}
                row["role_taken"] = "stranded" if duty.part == "stranded" else "alone"
                row["reason"] = day["reasons"].get(duty.who)
                for car in (car for car in duty.cars if car["leg"] == leg):
                    stops = duty.stops(car)
                    row |= {"role_taken": _ROLES[duty.part], "driver": car["driver"]}
                    row["share"] = stops[0].get("payment")
                    for end, stop in zip(("from", "to"), stops, strict=True):
                        row |= {f"{end}_time": stop["time"], f"{end}_place": steps.name(car, stop)}
                        spot = {f"{end}_lat": stop["lat"], f"{end}_lon": stop["lon"]}
                        row |= spot if has_positions else {}
                yield row


def rota_sheets(rota: RotaReport) -> Iterator[Sheet]:
    grid, summary = Grid(rota), rota["summary"]
    yield summary_sheet(
        {
            "From": Shown(date.fromisoformat(rota["first"]), _DATE),
            "To": Shown(date.fromisoformat(rota["last"]), _DATE),
            "Days": summary["days"],
            "People": summary["people"],
            "Sharing": summary["sharing"],
            "Pools": len(grid.pools),
            "With no lift on some day": summary["stranded"],
            "Km driven": Shown(summary["vehicle_km"], TENTHS),
            "Km if all drove alone": Shown(summary["solo_vehicle_km"], TENTHS),
            "Km saved": Shown(summary["km_saved"], TENTHS),
            "CO2 saved (kg)": Shown(summary["co2_saved_kg"], TENTHS),
            "Rota": KEY,
            "Ledger": LEDGER_KEY,
            "Notes": "\n".join(notes(rota, grid)),
        }
    )
    headings = ["Pool", "Week of", "Person", *(day_name[n] for n in grid.weekdays)]
    yield Sheet("Rota", headings, list(_weeks(grid)))
    changes = rota["mended"]["changes"] if "mended" in rota else []
    tables: dict[str, list[dict[str, Value]]] = {
        "Changes": [
            {"Date": _date(c["date"]), "Person": c["id"], "Now": c["now"], "Was": c["was"]}
            for c in changes
        ],
        "Ledger": list(_accounts(rota)),
        "Payments": [
            {"Person": p["payer"], "Pays": p["payee"], "Amount": Shown(p["amount"], AMOUNT)}
            for p in rota["payments"]
        ],
        "Trips": list(map(_trip, _trips(rota))),
        "Not sharing": [{"Person": who, "Reason": why} for who, why in left_out(rota)],
    }
    for name, rows in tables.items():
        yield from [Sheet(name, list(rows[0]), rows, optional=list(rows[0]))] if rows else ()


def _date(written: str) -> Shown:
    return Shown(date.fromisoformat(written), _DATE)


def _weeks(grid: Grid) -> Iterator[dict[str, Value]]:
    for pool in grid.pools:
        for week in grid.weeks:
            names, first = [day_name[day.weekday()] for day in week], Shown(week[0], _DATE)
            for who, cells in grid.rows(pool, week):
                days = dict(zip(names, (c.text.replace("\n", " ") for c in cells), strict=True))
                yield {"Pool": pool.number, "Week of": first, "Person": who, **days}


def _accounts(rota: RotaReport) -> Iterator[dict[str, Value]]:
    for each in rota["ledger"]:
        yield {
            "Person": each["id"],
            "Drives": each["days_driving"],
            "Fair share": Shown(each["fair_days_driving"], TENTHS),
            "Rides": each["days_riding"],
            "Alone": each["days_alone"],
            "Turns carried": Shown(each["carried_turns"] or None, TENTHS),
            "Turns ahead": Shown(each["turns_ahead"], TENTHS),
            "Balance carried": Shown(each["carried_balance"] or None, AMOUNT),
            "Shares of others' cars": Shown(each["paid"], AMOUNT),
            "Riders' shares of theirs": Shown(each["received"], AMOUNT),
            "Balance": Shown(each["balance"], AMOUNT),
        }


def _trip(trip: dict[str, Any]) -> dict[str, Value]:
    row: dict[str, Value] = {
        "Date": _date(trip["date"]),
        "Person": trip["id"],
        "Way": trip["leg"],
        "Role": trip["role_taken"],
        "Driver": trip.get("driver"),
    }
    for end, time in (("from", "Departs"), ("to", "Arrives")):
        row |= {
            time: time_cell(trip.get(f"{end}_time")),
            end.title(): trip.get(f"{end}_place"),
            f"{end.title()} latitude": Shown(trip.get(f"{end}_lat"), DEGREES),
            f"{end.title()} longitude": Shown(trip.get(f"{end}_lon"), DEGREES),
        }
    return row | {"Share": Shown(trip.get("share"), AMOUNT), "Reason": trip["reason"]}
