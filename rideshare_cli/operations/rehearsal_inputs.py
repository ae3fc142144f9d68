"""Reads the people of a rehearsal: tables, or the lines that a dispatcher was once sent."""

from dataclasses import replace

from ..carpool.dispatch.clock import Clock
from ..carpool.dispatch.script import Cue, cues_of
from ..errors import InputError
from ..feeds.files.files import File, explained
from ..feeds.files.limits import LimitError
from ..feeds.files.text import head_text, lines
from ..feeds.people.people import read_people
from ..feeds.people.requests import read_message
from ..model.people.cars import Person
from . import Pathish, known_zone
from .car_inputs import CarInputs, warn_of_some
from .dispatching import one_way
from .live_dispatch import person_in

MOST_BYTES = 64 * 2**20


def simulated_people(path: Pathish, inputs: CarInputs) -> list[Person]:
    """An id may come again, as in a forecast. Those that are made up match nobody recorded."""
    return _table(File.given(path), inputs, replace(inputs.usual, id="simulated "), own_ids=False)


def recorded_cues(path: Pathish, inputs: CarInputs) -> list[Cue]:
    """Their times are on the wall, from the first midnight."""
    file = File.given(path)
    with explained(file):
        is_named = file.name.casefold().endswith((".json", ".jsonl", ".ndjson"))
        if is_named or head_text(file).lstrip().startswith("{"):
            return _sent(file, inputs)
    people = _table(file, inputs, inputs.usual, own_ids=True)
    return cues_of(people, inputs.travel, inputs.settings.notice)


def _table(file: File, inputs: CarInputs, usual: Person, *, own_ids: bool) -> list[Person]:
    table = read_people(file, usual, own_ids=own_ids, is_seated=inputs.settings.seats is not None)
    people = one_way(inputs.located(table))
    if len(days := sorted({person.day for person in people if person.day})) > 1:
        raise InputError(f"{file.path} is of both {days[0]} and {days[1]}. Give one day's people.")
    return people


def _sent(file: File, inputs: CarInputs) -> list[Cue]:
    """A bad line is passed over, as it was on the day."""
    if file.size > MOST_BYTES:
        raise LimitError(
            f"it is over {MOST_BYTES // 2**20} MB, which is the limit for a recording. "
            "Give fewer days"
        )
    clock, now_s = Clock(known_zone(inputs.settings.timezone)), 0
    cues: list[Cue] = []
    known, doubts = set[str](), list[tuple[int, str]]()
    for number, line in enumerate(lines(file), start=1):
        if not line.strip():
            continue
        try:
            message, ahead = read_message(line, inputs.usual), replace(clock)
            time_s = now_s if message.time is None else ahead.reading_s(message.time, now_s)
            if message.cancel is not None and message.cancel not in known:
                raise InputError(f"There is no request {message.cancel!r} to cancel.")
            person = person_in(message, inputs, ahead, now_s, time_s)
        except InputError as error:
            doubts.append((number, str(error)))
            continue
        doubts += ((number, warning) for warning in message.warnings)
        clock, now_s = ahead, max(now_s, time_s)
        # In an hour that comes twice, the order must hold.
        wall_s = max(clock.wall_s(now_s), cues[-1].time_s if cues else 0)
        if person:
            known.add(person.id)
            cues.append(Cue(wall_s, person.id, person.on_clock(clock.wall_s)))
        elif message.cancel is not None:
            cues.append(Cue(wall_s, message.cancel, is_breakdown=message.is_breakdown))
    if not cues:
        raise InputError(
            "it has no request that can be used. Give the lines that the dispatcher was sent, "
            "not those that it wrote"
            + (f". Line {doubts[0][0]}: {doubts[0][1].rstrip('.')}" if doubts else "")
        )
    warn_of_some(f"{file.path}, line {number}: {doubt}" for number, doubt in doubts)
    return cues
