"""Plans a day of a dial-a-ride service."""

from collections.abc import Mapping

from ..fleet.planning import Search, plan_runs
from ..fleet.reasons import why_left_out
from ..fleet.service import Aim
from ..model.documents.fleet_reports import FleetReport
from ..model.fleet_settings import FleetSettings
from . import Pathish, Progress, no_progress
from .fleet_inputs import FleetInputs, document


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
    search = Search(
        seed=settings.seed,
        time_limit_s=settings.time_limit,
        tick=lambda share: progress("Planning", int(100 * share), 100),
    )
    service, wanted = inputs.service, inputs.requests
    runs = plan_runs(service, wanted, Aim(fewest_vehicles=settings.fewest_vehicles), search)
    reasons = why_left_out(service, wanted, runs)
    return document(service, wanted, runs, reasons, settings=inputs.written(), day=inputs.day)
