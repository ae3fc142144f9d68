"""What `simulate` was told, and the surroundings that it loads from that."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, cast

from ...checking.ends import Ends
from ...errors import InputError
from ...model.delays.allowance import Allowance
from ...model.delays.delays import Delays
from ...model.delays.records import DelayRecords
from ...model.documents.reports import PlanReport
from ...model.fares import FareModel
from ...model.settings import Settings
from ...model.simulation_settings import SimulationSettings
from ...model.tariff import Tariff
from ...model.timetable.timetable import ServiceDay
from ...simulation.scenario import Conditions
from ...simulation.world.roads import Roads
from ...simulation.world.timetable import Timetable
from ...store.address import Address
from ...store.database import reading
from .. import Pathish, no_progress
from ..dates import as_date
from ..networks import Extent, Ground, network_of
from ..placing import Placer
from ..planning import check_settings
from ..verifying import given as verifying
from ..verifying.cars import travel_used


class Loaded(NamedTuple):
    timetable: Timetable
    ends: Ends
    tariff: Tariff | None


class Given(NamedTuple):
    settings: SimulationSettings
    conditions: Conditions
    records: DelayRecords
    db: Pathish | None
    roads: Pathish | None
    matrix: Pathish | None

    def roads_of(self, used: dict[str, Any]) -> Roads:
        """Those that a plan's settings name."""
        moved = verifying.Given(self.db, self.roads, self.matrix, no_progress)
        return Roads(travel_used(used, moved), has_positions=used.get("positions") is not False)

    def timetable(
        self,
        mornings_s: Mapping[str, int],
        settings: Settings,
        journeys: Sequence[Any],
        *,
        fares: FareModel | None = None,
        used: Mapping[str, Any] | None = None,
    ) -> Loaded:
        """Of some dates, each with how far it reaches into the next, on the first one's clock.

        Each of the journeys has a plan's `origin` and `destination`, and any needs. `used` are the
        plan's settings, as one made on the day as it was running has that for its timetable.
        """
        allowance = Allowance.of(used or {})
        if allowance.running and self.records.snapshots:
            raise InputError(
                "The plan's times already follow GTFS-Realtime, so its delays would count twice. "
                "Give --delays a table, or simulate a plan that was made on the timetable."
            )
        walk_m = max((each.get("max_walk") or 0 for each in journeys), default=0)
        check_settings(settings)
        check_settings(Settings(max_walk=walk_m))
        step_free = any(each.get("step_free") for each in journeys)
        extents = {as_date(d): Extent(walk_m, s, step_free) for d, s in sorted(mornings_s.items())}
        with reading(Address.of(self.db)) as connection:
            ground = Ground(connection, settings)
            days = [ground.day(date, settings, extent) for date, extent in extents.items()]
            days = list(map(allowance.running_day, days))
            if not any(day.vehicles for day in days):
                raise InputError(
                    f"Nothing in {Address.of(self.db)} runs on {min(extents)}. Give the store that "
                    "the plan was made from with --db."
                )
            network = network_of(_joined(days), settings)
            tariff = Placer(network, connection).tariff(fares, settings) if fares else None
        ends = Ends(cast(PlanReport, {"travellers": journeys}), network)
        if ends.doors:
            ground.open_doors(network, list(ends.doors), ends.travellers())
        delays = Delays(network, self.records, self.conditions.cancelled)
        return Loaded(Timetable(network, delays), ends, tariff)


def _joined(days: Sequence[ServiceDay]) -> ServiceDay:
    """One night's vehicles may be in two days' timetables, and are kept once."""
    first, *later = days
    vehicles, fares = list(first.vehicles), dict(first.fares)
    for day in later:
        known = {(each.feed, each.code, each.start_s) for each in vehicles}
        shift_s = first.clock.from_wall(0, day.clock.timezone, day.clock.day)
        offset = (day.clock.day - first.clock.day).days
        moved = (v._replace(start_s=v.start_s + shift_s, day=v.day + offset) for v in day.vehicles)
        vehicles += [each for each in moved if (each.feed, each.code, each.start_s) not in known]
        fares = {**day.fares, **fares}
    return replace(first, vehicles=vehicles, fares=fares)
