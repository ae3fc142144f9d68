"""Checks rosters against the store."""

from functools import lru_cache

from ...checking.patrols import check_patrol
from ...model.documents.patrol_reports import PatrolReport
from ...model.documents.reports import VerifyReport
from ...model.settings import Settings
from ...model.timetable.network import Network
from ...store.address import Address
from ...store.database import reading
from ..dates import as_date
from ..networks import Extent, Ground
from ..planning import check_settings
from .given import Given


def verify(patrol: PatrolReport, given: Given) -> VerifyReport:
    used = patrol["settings"]
    names = ("min_change", "max_walk", "modes", "walks")
    check_settings(settings := Settings(**{name: used[name] for name in names}))
    with reading(Address.of(given.db)) as connection:
        ground = Ground(connection, settings)

        @lru_cache(2)
        def network_on(date: str) -> Network:
            given.progress(f"Checking {date}", 0, None)
            return ground.network(
                as_date(date), settings, Extent(next_morning_s=used["next_morning_s"])
            )

        return check_patrol(patrol, network_on)
