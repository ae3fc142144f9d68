"""A rota as text."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from ...model.documents.rota_reports import CarPlans, RotaReport
from ..cars.steps import Steps
from ..plan.directions import step_lines
from ..words import aligned
from .findings import (
    KEY,
    LEDGER,
    excuses,
    headlines,
    in_ledger,
    ledger_key,
    ledger_row,
    left_out,
    paying_instead,
)
from .grid import Grid, Pool, short_date, some_dates

_ALL_SHOWN_UP_TO, _SHOWN_OF_MANY = 40, 3


def rota_lines(rota: RotaReport, *, brief: bool) -> Iterator[str]:
    grid, excused = Grid(rota), excuses(rota)
    yield from headlines(rota, grid)
    is_cut = brief and len(rota["people"]) > _ALL_SHOWN_UP_TO
    pools, most = (
        (grid.pools[:_SHOWN_OF_MANY], 4 * _SHOWN_OF_MANY) if is_cut else (grid.pools, None)
    )
    changes = rota["mended"]["changes"][:most] if "mended" in rota else []
    yield from _part(
        "Changes",
        (
            f"{short_date(date.fromisoformat(c['date']))}: {c['id']} {c['now']} (was: {c['was']})"
            for c in changes
        ),
    )
    yield from ("", KEY) if pools else ()
    for pool in pools:
        yield from _part(pool.title, [*paying_instead(pool, excused), *_weeks(grid, pool)])
        yield from () if brief else _stops(rota, grid, pool)
    yield from _part("Not sharing", (f"{who}: {why}" for who, why in left_out(rota)[:most]))
    shown = {who for pool in pools for who in pool.people}
    accounts = [each for each in in_ledger(rota) if not is_cut or each["id"] in shown]
    if accounts:
        yield from _part(
            "Ledger", [ledger_key(rota), *_table([LEDGER, *map(ledger_row, accounts)])]
        )
    payments = (p for p in rota["payments"] if not is_cut or p["payer"] in shown)
    yield from _part(
        "To settle up", (f"{p['payer']} pays {p['payee']} {p['amount']:,.2f}" for p in payments)
    )
    if is_cut:
        yield from ("", "Some are not shown. For everyone, add --full, --output or --format json.")
    elif brief and pools:
        yield from ("", "For where each car stops, add --full.")


def _part(title: str, lines: Iterable[str]) -> Iterator[str]:
    if own := [f"  {line}".rstrip() for line in lines]:
        yield from ("", title, *own)


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Its figures line up on the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return aligned([[name, *map(str.rjust, figures, widths[1:])] for name, *figures in rows])


def _weeks(grid: Grid, pool: Pool) -> Iterator[str]:
    rows: list[list[str]] = []
    for week in grid.weeks:
        rows += [[""] * (1 + len(week))] * bool(rows)
        rows.append(["", *map(short_date, week)])
        for who, own in grid.rows(pool, week):
            cells = [cell.text.partition("\n") for cell in own]
            rows.append([who, *(doing for doing, _, _ in cells)])
            rows += [["", *(times for *_, times in cells)]] * any(times for *_, times in cells)
    return aligned(rows)


def _stops(rota: RotaReport, grid: Grid, pool: Pool) -> Iterator[str]:
    plans = CarPlans(rota)
    for days, cars in grid.cars(pool):
        steps = Steps(plans.of(grid.days[days[0]].day, cars))
        yield from ("", f"  {cars[0]['driver']} drives on {some_dates(days)}")
        for car in cars:
            yield from step_lines([steps.step(car, stop) for stop in car["stops"]])
