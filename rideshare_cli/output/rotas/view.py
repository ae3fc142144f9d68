"""A rota, as the web page shows it. It has names and times, and nobody's place."""

from collections.abc import Iterator
from datetime import date

from ...model.documents.rota_reports import RotaReport
from ..sections import Cell, Section, Table
from ..view import View
from .findings import (
    KEY,
    LEDGER,
    excuses,
    in_ledger,
    ledger_key,
    ledger_row,
    left_out,
    notes,
    paying_instead,
)
from .grid import Grid, Pool, period, short_date


def rota_view(rota: RotaReport) -> View:
    grid, summary = Grid(rota), rota["summary"]
    more_or_less = "less" if summary["km_saved"] >= 0 else "more"
    return View(
        title="Car pool rota",
        subtitle=period(rota),
        figures=[
            (f"{summary['sharing']:,}", f"of {summary['people']:,} people share"),
            (f"{len(grid.pools):,}", "pool" + "s" * (len(grid.pools) != 1)),
            (f"{abs(summary['km_saved']):,.0f} km", f"{more_or_less} driving"),
            (f"{abs(summary['co2_saved_kg']):,.0f} kg", f"{more_or_less} CO₂"),
        ],
        notes=["Where each car stops is in each person's handout."],
        leading=list(_sections(rota, grid)),
    )


def _sections(rota: RotaReport, grid: Grid) -> Iterator[Section]:
    if lines := list(notes(rota, grid)):
        changes = rota["mended"]["changes"] if "mended" in rota else []
        rows = [
            [short_date(date.fromisoformat(c["date"])), c["id"], c["now"], c["was"]]
            for c in changes
        ]
        yield Section(
            title="Please note", lines=lines, table=Table(("Date", "Person", "Now", "Was"), rows)
        )
    stranded, reasons = {who for day in rota["days"] for who in day["stranded"]}, left_out(rota)
    if stranded:
        table = Table(("Person", "Why"), [each for each in reasons if each[0] in stranded])
        yield Section(title="No car and no lift", table=table, tone="warning")
    excused = excuses(rota)
    for pool in grid.pools:
        yield Section(
            title=pool.title, lines=[KEY, *paying_instead(pool, excused)], table=_weeks(grid, pool)
        )
    if accounts := in_ledger(rota):
        table = Table(LEDGER, list(map(ledger_row, accounts)), figures=LEDGER[1:])
        yield Section(title="Ledger", lines=[ledger_key(rota)], table=table)
    if payments := [[p["payer"], p["payee"], f"{p['amount']:,.2f}"] for p in rota["payments"]]:
        yield Section(
            title="To settle up", table=Table(("Person", "Pays", "Amount"), payments, ["Amount"])
        )
    if others := [each for each in reasons if each[0] not in stranded]:
        yield Section(title="Not sharing", table=Table(("Person", "Why"), others))


def _weeks(grid: Grid, pool: Pool) -> Table:
    rows: list[list[str | Cell]] = []
    for week in grid.weeks:
        rows.append(["", *(Cell(f"{day.day} {day:%b}", "quiet") for day in week)])
        rows += ([who, *cells] for who, cells in grid.rows(pool, week))
    return Table(["Person", *(f"{day:%a}" for day in grid.weeks[0])], rows, is_grid=True)
