"""Runs the phases over all travellers, several groups at a time."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from ..model.journeys import GroupPlan, Journey
from ..model.network import Network
from ..model.problems import Engine
from ..model.settings import Settings
from ..model.trips import Traveller
from .grouping import group_travellers
from .published import plan_group
from .relaxed import RelaxedDomain
from .solo_journeys import solo_journeys


def share(
    network: Network,
    travellers: Sequence[Traveller],
    settings: Settings,
    engine: Engine,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> tuple[list[GroupPlan], dict[str, str]]:
    """The groups' plans, and by traveller's id the reasons why the rest have no journey."""
    found = list(zip(travellers, solo_journeys(network, travellers), strict=True))
    stranded = {traveller.id: why for traveller, why in found if isinstance(why, str)}
    able = [(traveller, solo) for traveller, solo in found if isinstance(solo, Journey)]
    groups = group_travellers(
        [traveller for traveller, _ in able],
        [solo.duration_s for _, solo in able],
        network.day.stations,
        group_size=settings.group_size,
        max_bearing=settings.max_bearing,
        seed=settings.seed,
    )
    relaxed = RelaxedDomain(network)

    def plan(group: list[int]) -> GroupPlan:
        members, solos = [able[m][0] for m in group], [able[m][1] for m in group]
        return plan_group(network, relaxed, engine, members, solos)

    # Threads are enough, as the work is done in planners' own processes.
    pool = ThreadPoolExecutor(settings.jobs or _cores())
    try:
        futures = [pool.submit(plan, group) for group in groups]
        progress(0, len(groups))
        for done, future in enumerate(as_completed(futures), start=1):
            future.result()
            progress(done, len(groups))
        return [future.result() for future in futures], stranded
    finally:
        # After a failure the caller closes the engine, which ends the groups under way.
        pool.shutdown(wait=False, cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
