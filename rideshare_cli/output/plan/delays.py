"""What a plan allowed for, and what to do if a change is missed, in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...model.timetable.margins import ByLine
from ..words import count, listing

_TIMETABLES = "Times are from published timetables. Check before you travel."
_RUNNING = "Times are as services were running when this was planned. Check before you travel."


def times_note(settings: Mapping[str, Any]) -> str:
    return _RUNNING if "running" in settings else _TIMETABLES


def allowed_for(settings: Mapping[str, Any]) -> Iterator[str]:
    if margins := settings.get("margins"):
        yield (
            f"Allows for delays, so that each change and each arrival by a set time holds with a "
            f"chance of {settings['reliability']}: {_span(margins['change_s'])} to spare at a "
            f"change, and {_span(margins['arrival_s'])} on arrival."
        )
    if "running" in settings:
        runs = [run for own in settings["running"].values() for run in own]
        going = [run for run in runs if len(run["skipped"]) < len(run["arrives_late_s"])]
        figures = {
            "late": sum(max(*run["arrives_late_s"], *run["departs_late_s"]) >= 60 for run in going),
            "cancelled": len(runs) - len(going),
            "skipping stops": sum(bool(run["skipped"]) for run in going),
        }
        said = [f"{count(number, 'service')} {what}" for what, number in figures.items() if number]
        yield (
            "Planned on the day as it is running, with "
            f"{listing(said) or 'no service reported late or cancelled'}."
        )


def _span(margins_s: ByLine) -> str:
    minutes = sorted({each // 60 for own in margins_s.values() for each in own})
    return f"{minutes[0]} to {minutes[-1]} min" if minutes[1:] else f"{minutes[0]} min"
