"""A linear program that gains columns as it goes, and is at last solved in whole numbers."""

from collections.abc import Collection, Sequence
from itertools import accumulate
from math import inf

import highspy
import numpy as np

from ..carpool.programs import Program
from ..model.timetable.timetable import Floats, Ints
from .rules import Column


class Master:
    """It minimises."""

    def __init__(self, bounds: Sequence[tuple[float, float]]) -> None:
        self._low, self._high = np.array(bounds, float).T
        self.columns: list[Column] = []
        self._solver = solver = highspy.Highs()
        solver.silent()
        solver.setOptionValue("threads", 1)
        nothing = np.zeros(0, np.int32)
        solver.addRows(len(bounds), self._low, self._high, 0, nothing, nothing, np.zeros(0))
        self._has_grown = False
        self.values = self.duals = self.reduced = np.zeros(0)

    def add(self, columns: Sequence[Column]) -> None:
        entries = np.array([entry for each in columns for entry in each.entries]).reshape(-1, 2)
        starts = np.array([0, *accumulate(len(each.entries) for each in columns)][:-1], np.int32)
        count, weights = len(columns), np.array([each.weight for each in columns], float)
        self._solver.addCols(
            count,
            weights,
            np.zeros(count),
            np.full(count, inf),
            len(entries),
            starts,
            entries[:, 0].astype(np.int32),
            entries[:, 1].copy(),
        )
        self._has_grown = bool(self.columns)
        self.columns += columns

    def bound(self, columns: Sequence[int], low: float, high: float) -> None:
        count = len(columns)
        numbers = np.array(columns, np.int32)
        self._solver.changeColsBounds(count, numbers, np.full(count, low), np.full(count, high))
        self._has_grown = False

    def relax(self) -> float:
        """The least weight, with fractions allowed. It is infinite if the bounds cannot be kept."""
        # New columns leave the last answer feasible, which the primal simplex can go on from.
        self._solver.setOptionValue("simplex_strategy", 4 if self._has_grown else 1)
        self._solver.run()
        if self._solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return inf
        solution = self._solver.getSolution()
        self.values, self.duals = np.array(solution.col_value), np.array(solution.row_dual)
        self.reduced = np.array(solution.col_dual)
        return float(self._solver.getInfo().objective_function_value)

    def whole(self, among: Ints, start: Collection[int], most_nodes: int, gap: float) -> list[int]:
        """The best choice of some columns, from a known one."""
        program, columns = Program(), [self.columns[number] for number in among.tolist()]
        variables = program.variables(len(among), [-each.weight for each in columns])
        program.rows(len(self._low), self._low, self._high)
        rows, factors = np.array([entry for each in columns for entry in each.entries]).T
        program.add(rows, np.repeat(variables, [len(each.entries) for each in columns]), factors)
        known = np.flatnonzero(np.isin(among, list(start))).tolist()
        values: Floats | None = program.solve(
            inf, known, mip_max_nodes=most_nodes, mip_abs_gap=gap
        ).values
        return list(start) if values is None else among[values > 0.5].tolist()
