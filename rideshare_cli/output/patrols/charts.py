"""Revenue against the number of teams, and a map of where riders are checked."""

from math import cos, radians

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...model.documents.patrol_reports import PatrolReport
from ..drawing import COLOURS, styled, svg_of
from ..words import printable


def revenue_chart(patrol: PatrolReport) -> str:
    curve, summary, own = patrol["curve"], patrol["summary"], patrol["settings"]["teams"]
    teams = [point["teams"] for point in curve]
    with styled():
        figure = Figure((4.8, 3.4), layout="constrained")
        axes = figure.subplots()
        shares = [point["revenue_share"] for point in curve]
        axes.plot(teams, shares, "o-", color=COLOURS[0], label="planned rosters")
        at_random = [point["random_share"] for point in curve]
        axes.plot(teams, at_random, "o:", color=COLOURS[1], label="the best simple rule")
        axes.plot(own, summary["bound"], "_", color=COLOURS[-1], markersize=16, label="the bound")
        place = (own, summary["revenue_share"])
        axes.annotate(f"{place[1]:.0%}", place, (6, -13), textcoords="offset points")
        axes.set(xlabel="Teams", ylim=(0, 1.04))
        axes.set_title("Share of the fares collected", loc="left")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.legend(frameon=False, loc="best")
        return svg_of(figure)


def coverage_map(patrol: PatrolReport) -> str | None:
    """None where the stops have no positions."""
    links = [
        link
        for link in sorted(patrol["coverage"], key=lambda link: -link["riders"])
        if link["riders"] and None not in (link["from"]["lat"], link["to"]["lat"])
    ]
    if not links:
        return None
    lines = np.array(
        [[(e["lon"], e["lat"]) for e in (own["from"], own["to"])] for own in links], float
    )
    riders = np.array([link["riders"] for link in links])
    stretch = 1 / cos(radians(lines[..., 1].mean()))
    wide, high = np.ptp(lines.reshape(-1, 2), axis=0) * (1, stretch) + 1e-6
    with styled():
        figure = Figure((8, 1 + float(np.clip(8 * high / wide, 2, 8))), layout="constrained")
        axes = figure.subplots()
        drawn = LineCollection(
            list(lines),
            linewidths=0.8 + 5 * np.sqrt(riders / riders.max()),
            cmap="viridis_r",
            capstyle="round",
        )
        drawn.set(array=[link["paid"] for link in links], clim=(0, 1))
        axes.add_collection(drawn)
        base = patrol["base"]
        if base["lon"] is not None and base["lat"] is not None:
            at, label = (base["lon"], base["lat"]), printable(base["name"])
            axes.plot(*at, "s", color=COLOURS[1])
            axes.annotate(label, at, (-6, -22), textcoords="offset points", ha="center")
        axes.autoscale_view()
        axes.set_aspect(stretch)
        axes.set_axis_off()
        label = "Share of its riders' fares that is collected"
        figure.colorbar(
            drawn, location="bottom", shrink=0.5, format=PercentFormatter(1), label=label
        )
        return svg_of(figure)
