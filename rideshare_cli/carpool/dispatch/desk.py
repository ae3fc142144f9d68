"""What a dispatcher knows: its terms, its requests and its cars."""

from collections import ChainMap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...model.car_settings import CarSettings
from ...model.people.cars import NO_LIMIT_S, Car
from .forecast import Forecast
from .requests import Request, Terms
from .snapshot import Snapshot
from .totals import totals_of
from .vehicles import Roads, Vehicle

#: Called with the kind of event, its time, and its other fields.
Listener = Callable[[str, int, dict[str, Any]], None]


@dataclass
class State:
    """All that a dispatcher needs to carry on, but for the requests that are closed."""

    now_s: int = 0
    next_step_s: int = 0
    added: int = 0
    has_news: bool = False  # since the last decision
    requests: dict[str, Request] = field(default_factory=dict)
    vehicles: dict[str, Vehicle] = field(default_factory=dict)
    forgotten: dict[str, float] = field(default_factory=dict)  # their totals


class Desk:
    def __init__(
        self,
        roads: Roads,
        settings: CarSettings,
        terms: Terms,
        forecast: Forecast,
        threads: int,
        listener: Listener,
    ) -> None:
        self.roads, self.settings, self.terms = roads, settings, terms
        self.forecast, self.threads, self.tell = forecast, threads, listener
        self.step_s = round(60 * settings.step)
        self.cars: list[Car] = []  # that have finished, if history is kept
        self.after_deciding: Callable[[], None] = lambda: None  # before any car moves
        self.resume(State(), {})

    def resume(self, state: State, closed: dict[str, Request]) -> None:
        """`closed` are in the order that they closed."""
        self.state, self.closed = state, closed
        self.requests = ChainMap(state.requests, closed)

    def forget(self, before_s: int) -> list[str]:
        """The requests that closed before a time, all but their part in the totals."""
        old = []
        for request in self.closed.values():
            if (request.closed_s or 0) >= before_s:
                break
            old.append(request)
        if old:
            self.state.forgotten = totals_of(old, self.state.forgotten)
        return [self.closed.pop(request.id).id for request in old]

    def waiting(self) -> list[Request]:
        return [request for request in self.state.requests.values() if request.is_waiting]

    def answer_s(self, rider: Request) -> int:
        """Someone with their own car must know by when they would leave in it."""
        own = self.state.vehicles.get(rider.id)
        return min(rider.answer_s(self.terms), own.leaves_s if own else NO_LIMIT_S)

    def snapshot(
        self,
        vehicles: Sequence[Vehicle],
        waiting: Sequence[Request] = (),
        expected: Sequence[Request] = (),
    ) -> Snapshot:
        return Snapshot(
            self.roads,
            self.terms,
            self.state.now_s,
            self.requests,
            vehicles,
            by_value=self.settings.objective == "value",
            waiting=waiting,
            expected=expected,
        )

    def close(self, request: Request) -> None:
        """It goes to the end of those that are closed."""
        request.closed_s, request.is_saved = self.state.now_s, False
        self.state.requests.pop(request.id, None)
        self.closed.pop(request.id, None)
        self.closed[request.id] = request

    def close_as_cancelled(self, request: Request) -> None:
        request.reason, request.cancelled_s = "They cancelled.", self.state.now_s
        self.close(request)
