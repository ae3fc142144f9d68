"""Runs the dispatcher on simulated people, recorded ones and live lines at once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from os import PathLike

from ..carpool.dispatch.clock import Clock
from ..errors import InputError
from ..feeds.delays import read_delays
from ..feeds.files.values import parse_time
from ..feeds.people.requests import Message
from ..model.car_settings import CarSettings
from ..model.simulation_settings import SimulationSettings
from ..simulation.rehearsal import Company, Stage
from ..simulation.scenario import Conditions
from . import Pathish, parsed
from .car_inputs import CarInputs
from .dispatching import dispatch_settings
from .live_dispatch import Event, Session
from .rehearsal_inputs import recorded_cues, simulated_people
from .simulating import conditions_of


def rehearse_dispatch(
    live: Iterable[str | bytes] | None = None,
    *,
    recorded: Pathish | None = None,
    simulated: Pathish | None = None,
    settings: CarSettings | None = None,
    no_show: str = "0%",
    traffic: str = "0%",
    delays: Pathish | Sequence[Pathish] = (),
    batch: bool = True,
    wall_clock: bool = False,
    start: str | None = None,
    db: Pathish | None = None,
) -> Iterator[Event]:
    """Events, as `dispatch_cars` gives them. The options are those of the command."""
    if live is None and recorded is None and simulated is None:
        raise InputError(
            "There is nobody to rehearse with. Give --simulated, --recorded or --live."
        )
    if isinstance(live, str | bytes | PathLike):
        raise InputError("`live` takes lines, such as an open file, and not a file's name.")
    if wall_clock and live is None:
        raise InputError("--wall-clock waits for real people. Add --live - for standard input.")
    if start is not None and not wall_clock:
        raise InputError("--start moves the tables' day to the present. Add --wall-clock.")
    start_s = None if start is None else parsed("--start", start, parse_time)[0]
    paths = (delays,) if isinstance(delays, str | PathLike) else tuple(delays)
    conditions = _conditions(SimulationSettings(no_show=no_show, traffic=traffic, delays=paths))
    if simulated is None and (conditions.no_show or conditions.traffic or paths):
        raise InputError(
            "--no-show, --traffic and --delays touch only simulated people. Add --simulated."
        )
    inputs = CarInputs(dispatch_settings(settings), db)
    people = [] if simulated is None else simulated_people(simulated, inputs)
    company = Company(
        [] if recorded is None else recorded_cues(recorded, inputs), people, conditions
    )
    session = _Rehearsal(inputs, company, start_s, batch=batch, wall_clock=wall_clock)
    yield from session.run(() if live is None else live)


def _conditions(settings: SimulationSettings) -> Conditions:
    records = read_delays(settings.delays)
    if settings.delays and not records.is_distribution:
        raise InputError(
            "These delays are a timetable's. For cars, give a table with only delay_minutes."
        )
    # Queues form on the roads that a plan's tours share, and here there is no plan.
    return conditions_of(settings, records)._replace(headway_s=0)


class _Rehearsal(Session):
    def __init__(
        self,
        inputs: CarInputs,
        company: Company,
        start_s: int | None,
        *,
        batch: bool,
        wall_clock: bool,
    ) -> None:
        super().__init__(inputs, None, batch=batch, wall_clock=wall_clock)
        self._stage, self._start_s = Stage(company, self._dispatcher, batch=batch), start_s
        self._on_clock: Callable[[int], int] | None = None

    def end(self) -> Iterator[Event]:
        self._advance(self._saved.state.now_s)
        self._stage.play(self._saved.state.now_s + 1)
        while (next_s := self._stage.next_s()) is not None:
            self._stage.play(next_s + 1)
            yield from self._flush(None)
        for event in super().end():
            if event["event"] == "summary":
                event |= {"setup": self._stage.setup._asdict(), "batch": self._is_batch}
            yield event

    def _obey(self, number: int, message: Message) -> str:
        fault = super()._obey(number, message)
        if self._on_clock:
            self._stage.hear(message.person.id if message.person and not fault else None)
        return fault

    def _knows(self, who: str, clock: Clock, time_s: int) -> bool:
        first_s, on_clock = self._stage.first_s(who), self._on_clock or clock.from_wall_s
        is_due = first_s is not None and on_clock(first_s) < time_s
        return is_due or super()._knows(who, clock, time_s)

    def _advance(self, time_s: int) -> None:
        """The first line, or the wall, has by now said what day it is."""
        if not self._on_clock:
            self._on_clock = self._moving(replace(self._saved.clock), time_s)
            self._stage.open(self._on_clock)
        self._stage.play(time_s)
        super()._advance(time_s)

    def _moving(self, clock: Clock, now_s: int) -> Callable[[int], int]:
        if (start_s := self._start_s) is None:
            return clock.from_wall_s
        return lambda wall_s: max(wall_s - start_s + now_s, 0)
