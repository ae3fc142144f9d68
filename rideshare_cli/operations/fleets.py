"""Plans a day of a dial-a-ride service."""

import logging
from collections.abc import Mapping, Sequence
from datetime import date
from typing import cast

from ..errors import InputError
from ..fleet.keeping import Kept, kept_from
from ..fleet.planning import Search, plan_runs
from ..fleet.reasons import why_left_out
from ..fleet.saved import day_of
from ..fleet.service import Aim
from ..model.documents.fleet_reports import FleetReport
from ..model.fleet_settings import FleetSettings
from ..model.people.fleets import Request
from ..output.words import count, time_of_day
from . import Pathish, Progress, no_progress
from .car_inputs import warn_of_some
from .fleet_inputs import FleetInputs, document
from .saved_plans import opened

_log = logging.getLogger(__name__)


def plan_fleet(
    requests: Pathish,
    vehicles: Pathish,
    *,
    settings: FleetSettings | None = None,
    keep: Mapping[str, object] | Pathish | None = None,
    db: Pathish | None = None,
    progress: Progress = no_progress,
) -> FleetReport:
    """Serve the most requests, then drive the least. `keep` is a plan with promised times."""
    settings = settings or FleetSettings()
    progress("Finding routes", 0, None)
    inputs = FleetInputs(requests, vehicles, settings, db)
    held = kept(keep, inputs.requests, inputs.day)
    inputs.requests = inputs.relocated(held.requests)
    service, wanted = inputs.service, inputs.requests
    progress("Preparing the search", 0, None)
    search = Search(
        seed=settings.seed,
        time_limit_s=settings.time_limit,
        promises=held.promises,
        start=held.runs,
        tick=lambda share: progress("Planning", int(100 * share), 100),
    )
    runs = plan_runs(service, wanted, Aim(fewest_vehicles=settings.fewest_vehicles), search)
    reasons = why_left_out(service, wanted, runs, held.promises)
    warn_of_some(
        f"{who} was promised {time_of_day(promise.pickup_s)}, which cannot be kept. Tell them."
        for who, promise in held.promises.items()
        if who in reasons
    )
    return document(
        service,
        wanted,
        runs,
        reasons,
        settings=inputs.written(),
        day=inputs.day or next((request.day for request in wanted if request.day), None),
        promises=held.promises,
    )


def kept(
    plan: Mapping[str, object] | Pathish | None, requests: Sequence[Request], day: date | None
) -> Kept:
    if plan is None:
        return Kept(list(requests), {}, [], [], [], [])
    with opened(plan) as (kind, saved):
        if kind != "fleet":
            raise InputError("--keep needs a fleet's plan. Give the JSON that `fleet plan` wrote.")
        earlier = cast(FleetReport, saved)
        if day and (own := day_of(earlier)) and own != day:
            raise InputError(f"The kept plan is for {own}, not {day}. Give that day's bookings.")
        if "sale" in earlier:
            _log.warning(
                "The kept plan's prices are dropped. To keep them, use fleet confirm --keep."
            )
        held = kept_from(earlier, requests)
    if held.carried_over:
        _log.warning(
            "The table is taken as late bookings, and added to the kept plan's %s.",
            count(len(held.carried_over), "request"),
        )
    warn_of_some(
        f"{who} is no longer in the table, so is taken as cancelled." for who in held.cancelled
    )
    warn_of_some(
        f"{who} has new places or times, so gets a new pick-up time." for who in held.changed
    )
    return held
