"""Chooses the best set of all the groups that a search has passed through."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_array

from ..programs import Program
from .pricing import Group

_OFFERED_EACH = 3  # groups for each person that go to the integer program


def recombined(
    known: Sequence[Group], seen: Collection[Group], gain: Callable[[Group], float], deadline: float
) -> list[Group]:
    """`gain` is over its people going alone. Each is in no group, or in one for each way."""
    groups = [*known, *sorted({*seen} - {*known})]
    if len(groups) == len(known):
        return list(known)
    gains = np.array(list(map(gain, groups)))
    ways = np.concatenate(groups)
    columns = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    people, rows = np.unique(ways // 2, return_inverse=True)
    shape, is_back = (len(people), len(groups)), ways % 2
    outs = csc_array((1 - is_back, (rows, columns)), shape)
    lopsided = csc_array((1 - 2 * is_back, (rows, columns)), shape)
    relaxed = linprog(-gains, outs, np.ones(len(people)), lopsided, np.zeros(len(people)))
    if not relaxed.success or -relaxed.fun < gains[: len(known)].sum() + 1e-6:
        return list(known)
    likely = np.argsort(relaxed.lower.marginals, kind="stable")[: _OFFERED_EACH * len(people)]
    offered, program = np.union1d(np.arange(len(known)), likely), Program()
    taken = program.variables(len(offered), gain=gains[offered])
    for table, most in ((outs, 1), (lopsided, 0)):
        entries = table[:, offered].tocoo()
        program.add(program.rows(len(people), 0, most)[entries.row], entries.col, entries.data)
    values = program.solve(deadline, taken[: len(known)].tolist(), mip_max_nodes=1).values
    chosen = offered[values > 0.5] if values is not None else offered[: len(known)]
    is_better = gains[chosen].sum() > gains[: len(known)].sum() + 1e-6
    return [groups[n] for n in chosen] if is_better else list(known)
