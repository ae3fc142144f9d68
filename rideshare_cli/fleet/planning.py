"""Finds the vehicles' runs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ..carpool.tours.solving import Effort, solve
from ..model.people.fleets import Promise, Request, Run
from .layout import Layout
from .service import Aim, Service


@dataclass(frozen=True, kw_only=True)
class Search:
    seed: int = 0
    time_limit_s: float | None = None
    thoroughness: float = 1  # times the usual number of steps
    promises: Mapping[str, Promise] = field(default_factory=dict)  # by request
    start: Sequence[Run] = ()  # to carry on from, as far as they still hold
    tick: Callable[[float], None] = lambda share: None


def plan_runs(service: Service, requests: Sequence[Request], aim: Aim, search: Search) -> list[Run]:
    """Any of the service's requests may be given, and with other times."""
    layout = Layout(service, [r for r in requests if not service.fault(r)], aim, search.promises)
    effort = Effort(200 * search.thoroughness, 0.1, search.seed)
    return [layout.run(tour) for tour in solve(layout.problem, effort, (), search.tick).tours]
