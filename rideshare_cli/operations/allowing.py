"""Reads --delays and --reliability, and works out what a plan must allow for."""

import logging
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..feeds.delays import read_delays
from ..feeds.files.values import parse_share
from ..model.delays.allowance import Allowance, Run, runs_of
from ..model.delays.delays import Delays
from ..model.delays.margins import margins_for
from ..model.delays.records import DelayRecords
from ..model.timetable.network import Network
from ..output.words import listing
from . import Pathish, parsed

USUAL_RELIABILITY = "95%"
_log = logging.getLogger(__name__)


class Lateness:
    """Files are read at once, so that a bad one is told before any timetable is loaded."""

    def __init__(self, delays: Sequence[Pathish] | Pathish, reliability: str | None = None) -> None:
        self._paths = [delays] if isinstance(delays, str | PathLike) else list(delays)
        self._records = read_delays(self._paths)
        text = USUAL_RELIABILITY if reliability is None else str(reliability)
        self._chance = parsed("--reliability", text, parse_share)
        if reliability is not None and not self.has_history:
            raise InputError(
                "--reliability needs to know how late vehicles usually are. Give --delays a table "
                "with a delay_minutes column"
                + ": GTFS-Realtime tells only how they are running now" * bool(self._paths)
                + "."
            )
        self.allowance = Allowance()
        self._fitted: dict[object, Delays] = {}  # by date

    @property
    def has_history(self) -> bool:
        return bool(self._records.observations)

    def allow_for(self, networks: Sequence[Network]) -> list[Network]:
        """Each as it is running, and with its margins. They have no doors yet."""
        if not (self._paths and networks):
            return list(networks)
        margins = None
        if self.has_history:
            history = DelayRecords(self._records.observations, set_aside=self._records.set_aside)
            days = [(network, Delays(network, history)) for network in networks]
            _warn_of_mismatches(days[0][1])
            self._fitted = {network.day.clock.day: delays for network, delays in days}
            margins = margins_for(days, self._chance)
        self.allowance = Allowance(margins, self._running(networks))
        return list(map(self.allowance.applied, networks))

    def fitted(self, network: Network) -> Delays | None:
        return self._fitted.get(network.day.clock.day)

    def written(self) -> dict[str, Any]:
        """For a plan's settings."""
        if not self._paths:
            return {}
        written: dict[str, Any] = {"delays": [Path(path).name for path in self._paths]}
        if self.allowance.margins:
            written["reliability"] = f"{100 * self._chance:g}%"
        return written | self.allowance.written()

    def _running(self, networks: Sequence[Network]) -> dict[str, list[Run]] | None:
        if not self._records.snapshots:
            return None
        running, told = {}, set[str]()
        for network in networks:
            delays = Delays(network, DelayRecords(snapshots=self._records.snapshots))
            told.update(days := [str(each.day) for each in delays.reported])
            if days == [day := str(network.day.clock.day)]:
                _warn_of_mismatches(delays)
                running[day] = runs_of(network, delays.as_reported())
        if not running:
            raise InputError(
                f"The GTFS-Realtime in --delays is of {listing(sorted(told))}, but the plan is for "
                f"{networks[0].day.clock.day}. Give --date {max(told)}, or that day's own file."
            )
        return running


def _warn_of_mismatches(delays: Delays) -> None:
    for what, times, examples in delays.mismatches:
        such_as = f", such as {examples[0]}" if examples else ""
        _log.warning("In --delays, %s (%s%s).", what, f"{times:,}", such_as)
