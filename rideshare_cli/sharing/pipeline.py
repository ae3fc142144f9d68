"""Runs a method's phases over all travellers, several groups at a time."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from ..model.journeys import GroupPlan, Journey
from ..model.network import Network
from ..model.problems import Engine
from ..model.settings import Settings
from ..model.tariff import Tariff
from ..model.trips import Traveller
from .improved import Improved
from .published import Published
from .solo_journeys import Searches, solo_journeys


def share(
    network: Network,
    tariff: Tariff,
    travellers: Sequence[Traveller],
    settings: Settings,
    engine: Engine,
    progress: Callable[[str, int, int | None], None] = lambda task, done, total: None,
) -> tuple[list[GroupPlan], dict[str, str]]:
    """The groups' plans, and by traveller's id the reasons why the rest have no journey."""
    progress("Finding solo journeys", 0, None)
    searches = Searches(network, tariff.weight_s)
    found = list(zip(travellers, solo_journeys(searches, travellers), strict=True))
    stranded = {traveller.id: why for traveller, why in found if isinstance(why, str)}
    able = [traveller for traveller, solo in found if isinstance(solo, Journey)]
    solos = [solo for _, solo in found if isinstance(solo, Journey)]

    progress("Grouping", 0, None)
    method = (Improved if settings.method == "improved" else Published)(
        searches, tariff, settings, able, solos
    )
    groups = method.groups()
    # One group always goes to the planners, so that a broken one shows on the first run.
    trial = max(groups, key=len, default=None)

    # Threads pay only while the work is done in planners' own processes.
    pool = ThreadPoolExecutor(1 if settings.engine == "native" else settings.jobs or _cores())
    try:
        futures = [
            pool.submit(method.plan, group, engine, insist=group is trial) for group in groups
        ]
        progress("Planning groups", 0, len(groups))
        for done, future in enumerate(as_completed(futures), start=1):
            future.result()
            progress("Planning groups", done, len(groups))
        return [future.result() for future in futures], stranded
    finally:
        # After a failure the caller closes the engine, which ends the groups under way.
        pool.shutdown(wait=False, cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
