"""Which changes of vehicle can be made, and how long each takes.

Calls that the rules treat alike share a *gate*. Most stops have one gate out of vehicles and one
into them; a line or journey that a rule names gets its own. So searches need no special cases:
they follow edges from gates out to gates in.
"""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np

from ..compiled import compiled
from .feed import TransferKind
from .timetable import Bools, Calls, ChangeRule, Ints, ServiceDay
from .ways import Change, Ways, precedence

NEVER = 2**30
_BARRED = Change(NEVER)


class _Gate(NamedTuple):
    stop: int
    permitted: bool  # passengers may step on or off here
    line: str = ""
    journey: str = ""
    day: int = 0
    time_s: int | None = None  # of the call, where a rule is for that call alone
    period_s: int | None = None  # from when the stop has had the links that it has at this call
    usable: bool = True  # the passenger can ride in this vehicle at all


#: What one side of a rule names: a stop, maybe a journey, and maybe the time of its call.
_Side = tuple[int, str, int | None]


class Changes:
    def __init__(
        self,
        day: ServiceDay,
        calls: Calls,
        *,
        min_change_s: int | None,
        max_walk_m: float,
        step_free: bool = False,
        margins_s: Ints | None = None,
    ) -> None:
        """With `step_free`, nothing is used that is known to have steps or to bar a wheelchair.

        `margins_s` is, by call, the time to spare that a change from it must have.
        """
        self._day, self._calls = day, calls
        rules = [
            rule
            for rule in day.rules
            if min_change_s is None or not rule.advisory or rule.kind is TransferKind.STAY_ABOARD
        ]
        self._ways = Ways(
            day, rules, min_change_s=min_change_s, max_walk_m=max_walk_m, step_free=step_free
        )
        #: Seconds on foot from a stop to each stop of another station.
        self.walks = self._ways.walks
        self.from_street_s = self._ways.from_street_s
        self._rules: dict[_Side, dict[_Side, list[ChangeRule]]] = {}
        for rule in (rule for rule in rules if rule.kind is not TransferKind.LINK):
            arrives_s, departs_s = rule.times_s or (None, None)
            for one, other in product(rule.from_stops, rule.to_stops):
                onward = self._rules.setdefault((one, rule.from_journey, arrives_s), {})
                onward.setdefault((other, rule.to_journey, departs_s), []).append(rule)

        stops, self._usable = (
            np.array([not step_free or each.step_free is not False for each in things], np.bool_)
            for things in (day.stops, day.vehicles)
        )
        open_to_them = stops[calls.stop] & self._usable[calls.vehicle]
        #: As `Calls` has them, less what `step_free` rules out.
        self.can_board: Bools = calls.can_board & open_to_them
        self.can_alight: Bools = calls.can_alight & open_to_them
        self.gate_out, self._gates_out = self._gates(self.can_alight, leaving=True)
        self.gate_in, self._gates_in = self._gates(self.can_board, leaving=False)
        self.gates_in = len(self._gates_in)
        self._between: dict[tuple[int, int], Change | None] = {}
        rows = self._connect()
        if margins_s is not None:
            rows = self._with_margins(rows, margins_s)

        #: The edges of gate out `g` are `edge_starts[g]` up to `edge_starts[g + 1]`.
        self.edge_starts: Ints = np.cumsum([0, *map(len, rows)])
        columns = np.concatenate([np.empty((0, 4), np.int64), *rows]).T
        self.edge_gate: Ints = columns[0].copy()
        #: With any margin, which `between` leaves out.
        self.edge_s: Ints = columns[1].copy()
        #: The part of `edge_s` that is spent between two stations.
        self.edge_walk_s: Ints = columns[2].copy()
        #: Whether passengers keep their seats.
        self.edge_aboard: Bools = columns[3] > 0

    def catchable(self, arrivals: Ints, departures: Ints) -> Bools:
        """Whether each departure (columns) follows on from each arrival, aboard or by changing."""
        times = self._calls.arrives_s, self._calls.departs_s
        edges = self.edge_starts, self.edge_gate, self.edge_s
        return _catchable(
            arrivals, departures, *times, self.gate_out, self.gate_in, self.gates_in, *edges
        )

    def between(self, arrival: int, departure: int) -> Change | None:
        """The change from one call to another, whether or not there is time for it."""
        out, into = pair = self.gate_out.item(arrival), self.gate_in.item(departure)
        if pair not in self._between:
            is_edge = (
                into in self.edge_gate[self.edge_starts[out] : self.edge_starts[out + 1]].tolist()
            )
            gates = self._gates_out[out], self._gates_in[into]
            self._between[pair] = self._change(*gates) if is_edge else None
        return self._between[pair]

    def stays_aboard(self, arrival: int, departure: int) -> bool:
        """Whether one vehicle journey carries its passengers on as another."""
        change = self.between(arrival, departure)
        return change is not None and change.aboard

    def _gates(self, permitted: Bools, *, leaving: bool) -> tuple[Ints, list[_Gate]]:
        lines, sides = set[tuple[int, str]](), set[_Side]()
        for before, onward in self._rules.items():
            for after, rules in onward.items():
                sides.add(side := before if leaving else after)
                lines.update((side[0], r.from_line if leaving else r.to_line) for r in rules)
        special = [stop for stop, line in lines if line] + [side[0] for side in sides if side[1]]
        if leaving:
            special += [stop for stop, moments in self._ways.periods.items() if moments]

        calls = self._calls
        times_s = calls.arrives_s if leaving else calls.departs_s
        plain, gate_of = np.unique(2 * calls.stop + permitted, return_inverse=True)
        numbers = {_Gate(key // 2, bool(key % 2)): n for n, key in enumerate(plain.tolist())}
        for call in np.flatnonzero(np.isin(calls.stop, special)).tolist():
            stop, time_s = int(calls.stop[call]), int(times_s[call])
            vehicle = self._day.vehicles[calls.vehicle[call]]
            alone = (stop, vehicle.code, time_s) in sides
            journey = vehicle.code if alone or (stop, vehicle.code, None) in sides else ""
            line = vehicle.line.code if (stop, vehicle.line.code) in lines else ""
            period_s = self._ways.period_start(stop, time_s) if leaving else None
            if line or journey or period_s is not None:
                gate = _Gate(
                    *(stop, bool(permitted[call]), line, journey, vehicle.day),
                    *(time_s if alone else None, period_s, bool(self._usable[calls.vehicle[call]])),
                )
                gate_of[call] = numbers.setdefault(gate, len(numbers))
        return gate_of, list(numbers)

    def _connect(self) -> list[Ints]:
        """For each gate out, rows of (gate in, seconds, seconds between stations, aboard)."""
        stops, gates = self._day.stops, self._gates_in
        named: dict[_Side, list[int]] = defaultdict(list)
        for number, gate in enumerate(gates):
            for side in _sides(gate):
                named[side].append(number)
        platforms: dict[int, list[int]] = defaultdict(list)
        for stop in dict.fromkeys(gate.stop for gate in gates):
            platforms[stops[stop].station].append(stop)

        def edge(out: _Gate, number: int) -> tuple[int, ...]:
            into = gates[number]
            change = plain.get(into.stop) if into.permitted else None
            return number, *(change or self._change(out, into) or _BARRED)[:3]

        # A terminus may have thousands of journeys' gates, which differ in only an edge or two.
        common: dict[_Gate, tuple[Ints, dict[int, int]]] = {}
        rows = []
        ruled = {stop for stop, _, _ in self._rules}
        for out in self._gates_out:
            # Nearly all of a town's changes are these, and need no rule looked up.
            is_plain = out.permitted and out.stop not in ruled
            plain = self._ways.plain_walks(out.stop) if is_plain else {}
            anyone = out._replace(journey="", time_s=None) if out.journey else out
            if anyone not in common:
                near = (*platforms[stops[out.stop].station], *self._ways.beyond(out.stop))
                numbers = [number for stop in near for number in named.get((stop, "", None), ())]
                row = np.array([edge(anyone, n) for n in numbers], np.int64).reshape(-1, 4)
                common[anyone] = row, {number: place for place, number in enumerate(numbers)}
            row, places = common[anyone]
            if out.journey:
                row = row.copy()
                for side in (side for own in _sides(out)[1:] for side in self._rules.get(own, ())):
                    for number in places.keys() & named.get(side, ()):
                        row[places[number]] = edge(out, number)
            rows.append(row[row[:, 1] < NEVER])
        return rows

    def _with_margins(self, rows: list[Ints], margins_s: Ints) -> list[Ints]:
        """Divides each gate out by its calls' margins. Those who keep their seats need none."""
        span_s = int(margins_s.max(initial=0)) + 1
        keys, self.gate_out = np.unique(span_s * self.gate_out + margins_s, return_inverse=True)
        gates, own_s = np.divmod(keys, span_s)
        self._gates_out = [self._gates_out[gate] for gate in gates]
        divided = [rows[gate].copy() for gate in gates]
        for row, margin_s in zip(divided, own_s, strict=True):
            row[row[:, 3] == 0, 1] += margin_s
        return divided

    def _change(self, out: _Gate, into: _Gate) -> Change | None:
        matching = [
            rule
            for before in _sides(out)
            if before in self._rules
            for after in _sides(into)
            for rule in self._rules[before].get(after, ())
            if rule.from_line in ("", out.line) and rule.to_line in ("", into.line)
            if rule.days in (None, (out.day, into.day))
        ]
        rule = max(matching, key=precedence) if matching else None
        if rule and rule.kind is TransferKind.STAY_ABOARD:
            on_foot_s = self.walks.get(out.stop, {}).get(into.stop, 0) if rule.advisory else 0
            return Change(on_foot_s, on_foot_s, True) if out.usable and into.usable else None
        if not (out.permitted and into.permitted) or (rule and rule.kind is TransferKind.FORBIDDEN):
            return None
        return self._ways.change(out.stop, into.stop, out.period_s, rule)


def _sides(gate: _Gate) -> list[_Side]:
    """The ways in which a rule can name a gate, the broadest first."""
    sides: list[_Side] = [(gate.stop, "", None)]
    if gate.journey:
        sides.append((gate.stop, gate.journey, None))
    if gate.time_s is not None:
        sides.append((gate.stop, gate.journey, gate.time_s))
    return sides


@compiled
def _catchable(
    arrivals: Ints,
    departures: Ints,
    arrives_s: Ints,
    departs_s: Ints,
    gate_out: Ints,
    gate_in: Ints,
    gates: int,
    edge_starts: Ints,
    edge_gate: Ints,
    edge_s: Ints,
) -> Bools:
    caught, ready_s = np.zeros((len(arrivals), len(departures)), np.bool_), np.full(gates, NEVER)
    for row, call in enumerate(arrivals):
        first, end = edge_starts[gate_out[call]], edge_starts[gate_out[call] + 1]
        for edge in range(first, end):
            ready_s[edge_gate[edge]] = arrives_s[call] + edge_s[edge]
        for column, other in enumerate(departures):
            caught[row, column] = other == call or ready_s[gate_in[other]] <= departs_s[other]
        for edge in range(first, end):
            ready_s[edge_gate[edge]] = NEVER
    return caught
