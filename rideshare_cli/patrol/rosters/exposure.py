"""Whom each of a team's moves would check, and with what chance."""

import numpy as np
from scipy.sparse import coo_array, csr_array

from ...model.patrols import Riders, Terms
from ...model.streets.graph import Records, runs
from ...model.timetable.timetable import Calls, Floats, Ints
from .moves import NOTHING

_PAIRS = 4_000_000  # of a ride and a rider, that are looked at together


class Exposure:
    def __init__(self, calls: Calls, arcs: Records, riders: Riders, terms: Terms) -> None:
        self._calls, self._arcs, self._riders = calls, arcs, riders
        entries = [*self._aboard(terms.check_rate), self._leaving(terms.station_check)]
        rows, kinds, chances = map(np.concatenate, zip(*entries, strict=True))
        #: A row for each arc, and a column for each kind of rider.
        self.chances: csr_array = coo_array(
            (chances, (rows, kinds)), (len(arcs), len(riders.rides))
        ).tocsr()
        self.chances.eliminate_zeros()

    def missed(self, arcs: Ints) -> Floats:
        """Each kind's chance of passing all of these moves unchecked."""
        firsts = self.chances.indptr[arcs]
        entries = runs(firsts, self.chances.indptr[arcs + 1] - firsts)
        missed = np.ones(len(self._riders.rides))
        np.multiply.at(missed, self.chances.indices[entries], 1 - self.chances.data[entries])
        return missed

    def _aboard(self, rate: float) -> list[tuple[Ints, Ints, Floats]]:
        calls, arcs, found = self._calls, self._arcs, []
        legs = sorted((*ride, kind) for kind, own in enumerate(self._riders.rides) for ride in own)
        boards, alights, kinds = np.array(legs).T
        rides = np.flatnonzero(arcs["board"] != NOTHING)
        firsts = np.searchsorted(calls.vehicle[boards], calls.vehicle[arcs["board"][rides]])
        counts = np.searchsorted(boards, arcs["alight"][rides]) - firsts
        for block in np.array_split(np.arange(len(rides)), 1 + counts.sum() // _PAIRS):
            rows, own = np.repeat(rides[block], counts[block]), runs(firsts[block], counts[block])
            board = np.maximum(arcs["board"][rows], boards[own])
            alight = np.minimum(arcs["alight"][rows], alights[own])
            met = board < alight
            together_s = calls.arrives_s[alight[met]] - calls.departs_s[board[met]]
            found.append((rows[met], kinds[own[met]], np.minimum(rate * together_s / 60, 1)))
        return found

    def _leaving(self, share: float) -> tuple[Ints, Ints, Floats]:
        calls, arcs = self._calls, self._arcs
        lasts = np.array([own[-1][1] for own in self._riders.rides])
        keys = (calls.station[lasts] << 32) + calls.arrives_s[lasts]
        kinds = np.argsort(keys, kind="stable")
        waits = np.flatnonzero((arcs["stop"] != NOTHING) & (share > 0))
        station_of = np.zeros(calls.stop.max() + 1, np.int64)
        station_of[calls.stop] = calls.station
        firsts, ends = (
            np.searchsorted(
                keys[kinds], (station_of[arcs["stop"][waits]] << 32) + arcs[end][waits], "right"
            )
            for end in ("from_s", "until_s")
        )
        rows = np.repeat(waits, ends - firsts)
        return rows, kinds[runs(firsts, ends - firsts)], np.full(len(rows), share)
