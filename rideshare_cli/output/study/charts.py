"""The paper's Figures 8, 9 and 10, for any grid: whole, or a panel at a time for a page."""

import base64
import io
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...model.scenario import Cell, RunResult
from ..drawing import COLOURS, styled, svg_of
from ..words import printable
from .terms import MEASURES

_DASHES = {"improved": "-", "published": "--"}
_FACTORS = ("proportion", "network", "fares", "modes", "demand")
_MOST_ROWS = 24
_PAPERS_TERMS = {"cost_improvement": "Cost improvement", "prolongation": "Prolongation"}
_PANEL_INCHES = (4, 2.8)  # legible at a phone's width
_LONGEST_LABEL = 56

Panel = tuple[Axes, str, list[Cell]]  # with the name of its column, and its row's cells


class Picture(NamedTuple):
    caption: str
    address: str  # a data: URL


class Gallery(NamedTuple):
    heading: str
    note: str
    pictures: list[Picture]


def figures(
    summary: Sequence[Mapping[str, Any]], results: Mapping[Cell, Sequence[RunResult]]
) -> dict[str, bytes]:
    """PNG files by name."""
    charts = _Charts(summary, results)
    with styled():
        return {
            "figure-8.png": _png(charts.against_group_size("Cost improvement and prolongation")),
            "figure-9.png": _png(charts.groups()),
            "figure-10.png": _png(charts.times("Computation time")),
        }


def pictures(
    summary: Sequence[Mapping[str, Any]], results: Mapping[Cell, Sequence[RunResult]]
) -> list[Gallery]:
    """The same charts, but for those whose lines would be single points."""
    charts = _ChartsApart(summary, results)
    with styled():
        groups = _gallery(charts.groups(), "A dot is one group of the first repetition.")
        if len({cell.group_size for cell in results}) == 1:
            return [groups]
        sizes = _gallery(
            charts.against_group_size("Saving and delay, by size of group"),
            "A bar is a mean's own 95% interval. Two can overlap where the change between them is "
            "clear, as a change is measured on the same trips.",
        )
        return [sizes, groups, _gallery(charts.times("Time taken to plan"), "On one core.")]


class _Chart(NamedTuple):
    title: str
    panels: list[Panel]


def _legend(figure: Figure) -> dict[str, Any]:
    return {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }


def _png(chart: _Chart) -> bytes:
    figure: Any = chart.panels[0][0].figure
    figure.suptitle(chart.title, fontweight="bold")
    legend = _legend(figure)
    figure.legend(legend.values(), legend, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(stream := io.BytesIO(), format="png", dpi=110, metadata={"Software": None})
    return stream.getvalue()


def _gallery(chart: _Chart, note: str) -> Gallery:
    return Gallery(chart.title, note, [_picture(axes) for axes, _, _ in chart.panels])


def _picture(axes: Axes) -> Picture:
    figure: Any = axes.figure
    if len(legend := _legend(figure)) > 1:
        labels = [printable(label) for label in legend]
        labels = [t if len(t) <= _LONGEST_LABEL else f"{t[:_LONGEST_LABEL]}…" for t in labels]
        figure.legend(
            legend.values(), labels, loc="outside lower left", frameon=False, markerscale=2
        )
        figure.set_figheight(figure.get_figheight() + 0.2 * len(legend))
    encoded = base64.b64encode(svg_of(figure).encode()).decode()
    return Picture(str(axes.get_label()), f"data:image/svg+xml;base64,{encoded}")


def _name(cell: Cell, factor: str) -> str:
    if factor == "proportion":
        return f"{100 * cell.proportion:g}% of the demand"
    return f"{factor}: {getattr(cell, factor)}"


class _Charts:
    """The first factor that varies has the colours. Each mix of the others has a row."""

    terms: Mapping[str, str] = _PAPERS_TERMS

    def __init__(
        self, summary: Sequence[Mapping[str, Any]], results: Mapping[Cell, Sequence[RunResult]]
    ) -> None:
        self._results = results
        self._figures = {
            (Cell._make(map(row.get, Cell._fields)), row["measure"]): row for row in summary
        }
        varying = [f for f in _FACTORS if len({getattr(cell, f) for cell in results}) > 1]
        self._coloured, *others = varying or ["proportion"]
        self._shades = list(dict.fromkeys(_name(cell, self._coloured) for cell in results))
        self._methods = list(dict.fromkeys(cell.method for cell in results))
        self._sizes = sorted({cell.group_size for cell in results})
        self._rows: dict[str, list[Cell]] = defaultdict(list)
        for cell in sorted(results, key=lambda cell: cell.group_size):
            self._rows[", ".join(_name(cell, factor) for factor in others)].append(cell)

    def against_group_size(self, title: str) -> _Chart:
        measures = {term: measure for measure, term in self.terms.items()}
        chart = self._chart(title, list(measures), "col")
        for axes, column, cells in chart.panels:
            self._lines(axes, cells, measures[column], 1)
            axes.yaxis.set_major_formatter(PercentFormatter(1))
        return chart

    def groups(self) -> _Chart:
        size = min(self._sizes, key=lambda size: abs(size - 4))
        chart = self._chart(f"A sample of groups of up to {size}", self._methods, "all")
        for axes, method, cells in chart.panels:
            for cell in (c for c in cells if (c.method, c.group_size) == (method, size)):
                saved, longer = np.reshape(self._results[cell][0]["groups"], (-1, 2)).T
                shade = _name(cell, self._coloured)
                dots = axes.scatter(longer, saved, 9, self._colour(cell), alpha=0.55, lw=0)
                dots.set(label=shade, rasterized=True)  # as shapes, they would swell the page
            axes.set(xlabel=self.terms["prolongation"], ylabel=self.terms["cost_improvement"])
            axes.xaxis.set_major_formatter(PercentFormatter(1))
            axes.yaxis.set_major_formatter(PercentFormatter(1))
        return chart

    def times(self, title: str) -> _Chart:
        chart = self._chart(title, self._methods, "col")
        for axes, method, cells in chart.panels:
            self._lines(axes, [cell for cell in cells if cell.method == method], "group_s", 1000)
            axes.set_ylabel("Milliseconds a group")
        return chart

    def _chart(self, title: str, columns: Sequence[str], same_scale: str) -> _Chart:
        rows = list(self._rows.items())[:_MOST_ROWS]
        cut = f" (the first {len(rows)} of {len(self._rows)} rows)" * (len(rows) < len(self._rows))
        grid = self._grid(len(rows), len(columns), same_scale)
        panels = []
        for line, (row, cells) in zip(grid, rows, strict=True):
            for axes, column in zip(line, columns, strict=True):
                self._caption(axes, column, row)
                panels.append((axes, column, cells))
        return _Chart(title + cut, panels)

    def _grid(self, rows: int, columns: int, same_scale: Any) -> Any:
        figure = Figure((max(4.4 * columns, 7), 0.9 + 2.7 * rows), layout="constrained")
        return figure.subplots(rows, columns, squeeze=False, sharey=same_scale)

    def _caption(self, axes: Axes, column: str, row: str) -> None:
        axes.set_title(column + f" ({row})" * bool(row), loc="left", wrap=True)

    def _colour(self, cell: Cell) -> str:
        return COLOURS[self._shades.index(_name(cell, self._coloured)) % len(COLOURS)]

    def _lines(self, axes: Axes, cells: Sequence[Cell], measure: str, scale: float) -> None:
        lines = defaultdict(list)
        for cell in cells:
            lines[f"{cell.method}, {_name(cell, self._coloured)}"].append(cell)
        for label, own in lines.items():
            rows = [self._figures[cell, measure] for cell in own]
            mean, high = scale * np.array([(row["mean"], row["ci_high"]) for row in rows], float).T
            axes.errorbar(
                *([cell.group_size for cell in own], mean, np.nan_to_num(high - mean)),
                fmt="o" + _DASHES[own[0].method],
                color=self._colour(own[0]),
                markersize=3,
                capsize=2,
                label=label,
            )
        axes.update_datalim([(self._sizes[0], 0)])
        axes.set(xlabel="Largest group", xticks=self._sizes)


class _ChartsApart(_Charts):
    """A figure for each panel, in plain words, so that a page can stack them."""

    terms = {measure: MEASURES[measure].title for measure in _PAPERS_TERMS}  # noqa: RUF012

    def _grid(self, rows: int, columns: int, same_scale: Any) -> Any:
        grid = [
            [Figure(_PANEL_INCHES, layout="constrained").subplots() for _ in range(columns)]
            for _ in range(rows)
        ]
        for line in grid:
            for column, axes in enumerate(line):
                if axes is not (first := grid[0][column if same_scale == "col" else 0]):
                    axes.sharey(first)
        return grid

    def _caption(self, axes: Axes, column: str, row: str) -> None:
        if column in self._methods:
            column = f"The {column} method" * (len(self._methods) > 1)
        axes.set_label(" · ".join(filter(None, (column, row))))
