"""Puts a traveller's corridor to an engine, as a shortest-path problem.

Its costs are fares, weighted time, walks and changes, and its nodes keep the limit on vehicles.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from ...model.compiled import compiled, int_list
from ...model.people.trips import Traveller
from ...model.problems import Edge, Engine, RoutingProblem
from ...model.timetable.network import Network
from ...model.timetable.timetable import Floats, Ints
from ..terms import Terms
from .corridors import Corridor

_MOST_EDGES = 200  # a planner's time goes on reading them


def engines_way(
    engine: Engine, corridor: Corridor, edges: Ints, network: Network, traveller: Traveller
) -> list[int]:
    """The hops that the engine chooses among `period_edges`."""
    origin = len(corridor.hops)
    rows = _most_promising(edges, origin) if len(edges) > _MOST_EDGES else edges
    stretches, between = _stretches(rows.tolist(), origin)
    problem = RoutingProblem(origin, origin + 1, between)
    nodes = engine.route(problem, _HopNames(network, traveller, corridor.hops))
    return list(corridor.hops[[n for first in nodes[1:-1] for n in stretches[first]]].tolist())


def _stretches(rows: list[list[int]], origin: int) -> tuple[dict[int, list[int]], tuple[Edge, ...]]:
    """Hops with no choice between them become one node, known by the first. Then their edges."""
    leaving, entering = defaultdict(list), Counter(head for _, head, _ in rows)
    for tail, head, cost in rows:
        leaving[tail].append((head, cost))
    stretches, edges, firsts = {origin: [origin]}, [], [origin]
    for first in firsts:
        nodes, so_far = stretches[first], 0
        while first != origin and len(leaving[nodes[-1]]) == 1:
            head, cost = leaving[nodes[-1]][0]
            if head > origin or entering[head] > 1:
                break
            nodes.append(head)
            so_far += cost
        for head, cost in leaving[nodes[-1]]:
            edges.append(Edge(first, head, so_far + cost))
            if head < origin and head not in stretches:
                stretches[head] = [head]
                firsts.append(head)
    return stretches, tuple(edges)


@compiled
def period_edges(
    corridor: Corridor, terms: Terms, fares_s: Floats, from_s: int, until_s: int
) -> Ints:
    """Rows of (tail, head, cost) for the journeys within a period, in tenths of a second.

    Two more nodes follow the corridor's own: the origin and the destination.
    """
    origin, weight = len(corridor.hops), terms.time_weight
    edges, seen, stack = int_list(), np.zeros(origin, np.bool_), int_list()

    def add(tail: int, head: int, cost_s: float) -> None:
        edges.append(tail)
        edges.append(head)
        edges.append(round(10 * cost_s))
        if head < origin and not seen[head]:
            seen[head] = True
            stack.append(head)

    for start in range(origin):
        if corridor.leaves_s[start] >= from_s and corridor.soonest_s[start] <= until_s:
            time_s = corridor.arrives_s[start] - corridor.leaves_s[start]
            add(origin, start, fares_s[start] + corridor.access_s[start] + weight * time_s)
    while stack:
        node = stack.pop()
        if corridor.arrives_s[node] + corridor.egress_s[node] <= until_s:
            add(node, origin + 1, (1 + weight) * corridor.egress_s[node])
        for edge in range(corridor.edge_starts[node], corridor.edge_starts[node + 1]):
            head = corridor.heads[edge]
            if corridor.soonest_s[head] <= until_s:
                cost_s = fares_s[head] + corridor.walk_s[edge]
                cost_s += weight * (corridor.arrives_s[head] - corridor.arrives_s[node])
                if corridor.changes[head] > corridor.changes[node]:
                    cost_s += max((1 + weight) * terms.change_s, 0.1)
                add(node, head, cost_s)
    return np.array(edges, np.int64).reshape(-1, 3)


def _most_promising(edges: Ints, origin: int) -> Ints:
    """Town buses give thousands of ways to change. Settling looks at those left out."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    tails, heads, costs = edges.T
    graph = csr_array((costs.astype(float), (tails, heads)), shape=(origin + 2, origin + 2))
    through = (
        dijkstra(graph, indices=origin)[tails]
        + costs
        + dijkstra(graph.T, indices=origin + 1)[heads]
    )
    kept: Ints = edges[through <= np.partition(through, _MOST_EDGES)[_MOST_EDGES]]
    return kept


class _HopNames(Mapping[int, str]):
    """Worked out only if an engine writes them down."""

    def __init__(self, network: Network, traveller: Traveller, hops: Ints) -> None:
        self._network, self._hops = network, hops
        self._ends = traveller.origin, traveller.destination

    def __getitem__(self, node: int) -> str:
        network = self._network
        if node >= len(self._hops):
            return network.day.stations[self._ends[node - len(self._hops)]].name
        hop = self._hops[node]
        start, end = (
            network.day.stations[station].name for station in network.calls.station[hop : hop + 2]
        )
        leaves = network.time_at(int(network.calls.station[hop]), int(network.calls.departs_s[hop]))
        return f"{leaves.replace(':', '.')} {start} to {end}"

    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __len__(self) -> int:
        return len(self._hops) + 2
