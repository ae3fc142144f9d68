from collections.abc import Iterator
from typing import Final

from ...model.documents.game_reports import GameReport
from ..forms import Forms
from ..tables import csv_text
from ..words import count

_SHOWN = 20
_PLAYERS: Final = ("patroller", "evader")


def game_lines(game: GameReport, *, brief: bool) -> Iterator[str]:
    summary = game["summary"]
    yield f"The value is {summary['value']:.4f}: the chance that the evader is intercepted."
    if summary["gap"]:
        more = " Raise --time-limit to close it." * (summary["gap"] > game["settings"]["gap"])
        yield (
            f"The game's own value is from {summary['lower']:.4f} to {summary['upper']:.4f}, "
            f"a gap of {summary['gap']:.2g}.{more}"
        )
    else:
        yield "The gap is 0, so neither side can do better."
    if not summary["upper"]:
        yield "Some path is never intercepted. Move the base, or lengthen the walk."
    yield (
        f"It took {count(summary['rounds'], 'round')}, with {count(summary['walks'], 'walk')} "
        f"and {count(summary['paths'], 'path')}."
    )
    titles = "The patroller draws one walk, and repeats it:", "The evader draws one path:"
    for mix, title in zip((game["patroller"], game["evader"]), titles, strict=True):
        yield from ("", title)
        shown = mix[: _SHOWN if brief else None]
        yield from (f"  {own['chance']:7.2%}  {' > '.join(own['nodes'])}" for own in shown)
        if rest := len(mix) - len(shown):
            yield f"  and {rest:,} more. Add --full for them all."


def game_csv(game: GameReport) -> str:
    rows = (
        {"player": player, "strategy": number, "chance": own["chance"], "step": step, "node": node}
        for player in _PLAYERS
        for number, own in enumerate(game[player], start=1)
        for step, node in enumerate(own["nodes"])
    )
    return csv_text(("player", "strategy", "chance", "step", "node"), rows)


FORMS = Forms(lines=game_lines, csv=game_csv)
