"""The engine that puts the phases' problems to planners."""

import hashlib
import re
import shutil
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from ...errors import InputError, PlannerError
from ...model.problems import RoutingProblem, TimetablingProblem
from ...model.settings import Settings
from .discovery import Installed, choose
from .processes import Limits, Supervisor
from .runs import DOMAIN, PROBLEM, Outcome, call_planner
from .tasks import Task, WrongPlanError, classical_task, durative_task, routing_task
from .validation import validate

Solution = tuple[int, tuple[int, ...]]  # cost and answer


class PddlEngine:
    """Close it, so that an error or Ctrl-C also stops the planners under way."""

    def __init__(self, settings: Settings) -> None:
        self.router = choose(settings.router, routing=True)
        names = dict.fromkeys(settings.timetablers) or [None]
        self.timetablers = [choose(name, routing=False) for name in names]
        self._settings = settings
        self._limits = Limits(settings.time_limit, settings.memory_limit)
        self._validate = settings.validate
        self._kept = _made(Path(settings.keep_files)) if settings.keep_files else None
        self._supervisor = Supervisor()
        self._lock = threading.Lock()
        self._answers: dict[str, Future[Solution | None]] = {}
        self._asked: set[str] = set()
        self._notes: list[str] = []

    def __reduce__(self) -> tuple[type["PddlEngine"], tuple[Settings]]:
        """Another machine finds its own planners."""
        names = tuple(installed.planner.name for installed in self.timetablers)
        same = replace(
            self._settings,
            router=self._settings.router or self.router.planner.name,
            timetablers=self._settings.timetablers or names,
        )
        return PddlEngine, (same,)

    def account(self) -> tuple[set[str], list[str]]:
        with self._lock:
            account = self._asked, self._notes
            self._asked, self._notes = set(), []
        return account

    def rest(self) -> None:
        self._supervisor.dismiss_residents()

    def close(self) -> None:
        self._supervisor.close()

    def route(self, problem: RoutingProblem, names: Mapping[int, str]) -> tuple[int, ...]:
        solution = self._ask(self.router, routing_task(problem, names))
        assert solution is not None  # a routing task is known to be solvable
        return solution[1]

    def timetable(
        self, problem: TimetablingProblem, names: Mapping[int, str]
    ) -> tuple[int, ...] | None:
        answers, failures = [], []
        for installed in self.timetablers:
            form = durative_task if installed.planner.kinds[0] == "durative" else classical_task
            try:
                answers.append(self._ask(installed, form(problem, names)))
            except PlannerError as error:
                failures.append(error)
        if not answers:
            raise PlannerError("\n".join(map(str, failures)))
        for failure in failures:
            self._warn(f"{failure} Another timetabler's answer is used.")
        best = min(filter(None, answers), key=lambda solution: solution[0], default=None)
        return None if best is None else best[1]

    def _ask(self, installed: Installed, task: Task) -> Solution | None:
        """No question is asked twice, even by two threads at once."""
        text = "\n".join(
            (installed.planner.name, *installed.planner.arguments, task.domain, task.problem)
        )
        key = hashlib.sha256(text.encode(errors="replace")).hexdigest()
        return self._once(key, lambda: self._solve(installed, task, key[:12]))

    def _once(self, key: str, solve: Callable[[], Solution | None]) -> Solution | None:
        future: Future[Solution | None] = Future()
        with self._lock:
            first = self._answers.setdefault(key, future)
            self._asked.add(key)
        if first is future:
            try:
                future.set_result(solve())
            except BaseException as error:
                future.set_exception(error)
        return first.result()

    def _solve(self, installed: Installed, task: Task, digest: str) -> Solution | None:
        name = installed.planner.name
        folder_name = re.sub(r"[^\w-]", "-", f"{task.label}-{name}-{digest}")
        with self._supervisor.busy(), self._folder(folder_name) as folder:
            (folder / DOMAIN).write_text(task.domain, "ascii")
            (folder / PROBLEM).write_text(task.problem, "ascii")
            answer = call_planner(installed, folder, self._limits, self._supervisor)

        solutions, account = [], answer.account
        for plan in filter(None, answer.plans):
            try:
                solutions.append((task.read(plan), plan))
            except WrongPlanError as error:
                if answer.outcome is Outcome.FINISHED:
                    account = f"returned a wrong plan: {error}"
        if solutions:
            solution, plan = min(solutions, key=lambda found: found[0][0])
            if answer.outcome is not Outcome.FINISHED:
                self._warn(
                    f"{name} stopped early. Its best plan so far is used, and may not be optimal."
                )
            try:
                if self._validate:
                    validate(task, plan)
                return solution
            except WrongPlanError as error:
                account = f"returned a wrong plan: {error}"
        elif answer.outcome is Outcome.UNSOLVABLE and not task.known_solvable:
            return None
        files = (
            f"Its files are in {self._kept / folder_name}"
            if self._kept
            else "Add --keep-files DIR to see its files"
        )
        raise PlannerError(f"The planner {name} {account}. {files}.")

    @contextmanager
    def _folder(self, name: str) -> Iterator[Path]:
        """A folder of its own, as another process may be asking the same question."""
        with tempfile.TemporaryDirectory(prefix="rideshare-", ignore_cleanup_errors=True) as path:
            try:
                yield Path(path)
            finally:
                if self._kept:
                    self._keep(Path(path), self._kept / name)

    def _keep(self, folder: Path, kept: Path) -> None:
        try:
            shutil.rmtree(kept, ignore_errors=True)
            shutil.copytree(folder, kept, dirs_exist_ok=True)
        except OSError as error:
            self._warn(f"Some files could not be kept in {kept.parent}: {error.strerror}.")

    def _warn(self, message: str) -> None:
        with self._lock:
            self._notes.append(message)


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be made: {error.strerror}. Change --keep-files."
        ) from None
    return folder.resolve()
