"""Builds integer programs, and solves them with HiGHS."""

import threading
import time
from collections.abc import Collection, Sequence
from concurrent.futures import Future, wait
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from ..errors import PlannerError
from ..model.timetable.timetable import Floats, Ints

_STOPPED = ("kOptimal", "kTimeLimit", "kSolutionLimit", "kIterationLimit", "kModelEmpty")


class Solution(NamedTuple):
    values: Floats | None  # None where none was found in time
    bound: float
    proven: bool
    duals: Sequence[float] = ()  # of the rows, where no variable is whole


class Program:
    """It maximises. Variables and rows are added many at a time, and known by their numbers."""

    def __init__(self) -> None:
        self._variables: list[Floats] = []
        self._limits: list[Floats] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._width = self._height = 0

    def variables(
        self,
        count: int,
        gain: ArrayLike = 0,
        low: ArrayLike = 0,
        high: ArrayLike = 1,
        *,
        whole: bool = True,
    ) -> Ints:
        self._variables.append(
            np.array([np.broadcast_to(each, count) for each in (gain, low, high, whole)], float)
        )
        self._width += count
        return np.arange(self._width - count, self._width)

    def rows(self, count: int, low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> Ints:
        self._limits.append(np.array([np.broadcast_to(each, count) for each in (low, high)], float))
        self._height += count
        return np.arange(self._height - count, self._height)

    def add(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike = 1) -> None:
        """Entries for one place add up."""
        row, variable, factor = (
            each.ravel() for each in np.broadcast_arrays(rows, variables, factors)
        )
        self._entries.append(
            (row.astype(np.int32), variable.astype(np.int32), factor.astype(float))
        )

    def solve(
        self, deadline: float, start: Collection[int] | None = None, **options: float | str
    ) -> Solution:
        """`start` lists the variables that are 1 in a known solution. The options are HiGHS's."""
        solver = highspy.Highs()
        solver.silent()
        solver.passModel(self._model())
        if (seconds := deadline - time.monotonic()) <= 0:
            return Solution(None, np.inf, False)
        usual = {"time_limit": seconds, "mip_rel_gap": 0.0, "threads": 1}
        for name, value in (usual | options).items():
            solver.setOptionValue(name, value)
        if start is not None:
            known = highspy.HighsSolution()
            known.col_value = np.isin(np.arange(self._width), list(start)).astype(float).tolist()
            solver.setSolution(known)
        _run(solver)
        status, info = solver.getModelStatus().name, solver.getInfo()
        if status not in _STOPPED:
            raise PlannerError(f"The solver HiGHS ended with {status[1:]}. Try fewer people.")
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        solution = solver.getSolution()
        values = np.array(solution.col_value) if found else None
        return Solution(values, info.mip_dual_bound, status == "kOptimal", solution.row_dual)

    def _model(self) -> highspy.HighsLp:
        rows, variables, factors = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = coo_array((factors, (rows, variables)), (self._height, self._width)).tocsc()
        matrix.eliminate_zeros()
        model, kinds = highspy.HighsLp(), highspy.HighsVarType
        model.num_row_, model.num_col_ = matrix.shape
        model.sense_ = highspy.ObjSense.kMaximize
        model.col_cost_, model.col_lower_, model.col_upper_, whole = np.hstack(self._variables)
        model.integrality_ = [kinds.kInteger if each else kinds.kContinuous for each in whole]
        model.row_lower_, model.row_upper_ = np.hstack(self._limits)
        model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
        model.a_matrix_.value_ = matrix.data
        return model


def _run(solver: highspy.Highs) -> None:
    """In a thread, so that Ctrl-C is heard. highspy's `startSolve` allows only one to a process."""
    solved: Future[None] = Future()

    def solve() -> None:
        try:
            solver.solve()
            solver.resetThreadScheduler(False)  # or Windows can hang as the thread ends
            solved.set_result(None)
        except BaseException as error:
            solved.set_exception(error)

    solver.HandleUserInterrupt = True
    try:
        threading.Thread(target=solve, daemon=True).start()
        while not wait([solved], 0.1).done:
            pass
    except BaseException:
        solver.cancelSolve()
        wait([solved], 1)  # some of its steps cannot be stopped, and take a minute
        raise
    solved.result()
