"""Runs programs under time, memory and output limits, and leaves none behind."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import psutil

STDOUT, STDERR = "stdout.txt", "stderr.txt"
_POLL_S = 0.1
_GRACE_S = 1  # lets a planner that keeps its own time print its last plan

Limit = Literal["time", "memory", "output"]


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory_mb: int
    output_mb: int = 128  # all that its folder may hold


@dataclass(frozen=True)
class Ended:
    exit_code: int  # negative for a signal
    limit: Limit | None = None  # the limit for which it was stopped


class Supervisor:
    """Programs may be run from several threads. Closing stops them all."""

    def __init__(self) -> None:
        self._closed = threading.Event()
        self._idle = threading.Condition()
        self._busy = 0
        self._residents: dict[tuple[str, ...], list[subprocess.Popen[bytes]]] = {}

    @contextmanager
    def busy(self) -> Iterator[None]:
        """Work that `close` waits for, so that temporary files are cleared away."""
        with self._idle:
            if self._closed.is_set():
                raise CancelledError
            self._busy += 1
        try:
            yield
        finally:
            with self._idle:
                self._busy -= 1
                self._idle.notify_all()

    def close(self) -> None:
        self._closed.set()
        with self._idle:
            self._idle.wait_for(lambda: self._busy == 0)
        self.dismiss_residents()

    def dismiss_residents(self) -> None:
        for residents in self._residents.values():
            while residents:
                _dismiss(residents.pop())

    def run(
        self, command: Sequence[str], folder: Path, limits: Limits, stop: Sequence[str] = ()
    ) -> Ended:
        """Run in a folder, which receives the output. `stop` ends what killing it would not."""
        with self.busy(), (folder / STDOUT).open("wb") as out, (folder / STDERR).open("wb") as err:
            process = subprocess.Popen(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                env=os.environ | {"TMPDIR": str(folder)},
                start_new_session=True,
            )
            try:
                _limit_cpu(process.pid, limits)
                return self._watched(process, process.wait, folder, limits, stop)
            finally:
                _kill(process, stop if process.returncode is None else ())
                process.wait()

    def ask(self, command: tuple[str, ...], request: str, folder: Path, limits: Limits) -> Ended:
        """Send a line to a program that stays alive between calls and answers with an exit code."""
        with self.busy():
            with self._idle:
                waiting = self._residents.setdefault(command, [])
                process = waiting.pop() if waiting else None
            resident = process or subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
            healthy = False
            try:
                ended = self._watched(
                    resident, lambda: _exchange(resident, request), folder, limits
                )
                healthy = ended.limit is None and resident.poll() is None
                return ended
            finally:
                if healthy:
                    waiting.append(resident)
                else:
                    _dismiss(resident)

    def _watched(
        self,
        process: subprocess.Popen[bytes],
        wait: Callable[[], int],
        folder: Path,
        limits: Limits,
        stop: Sequence[str] = (),
    ) -> Ended:
        finished = threading.Event()
        reached: list[Limit] = []

        def watch() -> None:
            deadline = time.monotonic() + limits.seconds + _GRACE_S
            while not finished.wait(_POLL_S):
                if time.monotonic() > deadline:
                    reached.append("time")
                elif _memory(process.pid) > limits.memory_mb * 2**20:
                    reached.append("memory")
                elif _size(folder) > limits.output_mb * 2**20:
                    reached.append("output")
                if reached or self._closed.is_set():
                    _kill(process, stop)
                    return

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            exit_code = wait()
        finally:
            finished.set()
            watcher.join()
        if self._closed.is_set():
            raise CancelledError
        if not reached and _size(folder) > limits.output_mb * 2**20:
            reached.append("output")
        return Ended(exit_code, reached[0] if reached else None)


def _exchange(resident: subprocess.Popen[bytes], request: str) -> int:
    assert resident.stdin is not None
    assert resident.stdout is not None
    with suppress(OSError):
        resident.stdin.write(f"{request}\n".encode())
        resident.stdin.flush()
    reply = resident.stdout.readline()
    return int(reply) if reply else resident.wait()


def _dismiss(resident: subprocess.Popen[bytes]) -> None:
    _kill(resident, ())
    with suppress(OSError):
        resident.communicate()


def _limit_cpu(pid: int, limits: Limits) -> None:
    """Ends the planner even if this process is killed outright and cannot."""
    if sys.platform == "linux":
        import resource

        seconds = (int(limits.seconds) + 10) * (os.cpu_count() or 1)
        with suppress(OSError, ValueError):
            resource.prlimit(pid, resource.RLIMIT_CPU, (seconds, seconds))


def _family(pid: int) -> list[psutil.Process]:
    try:
        parent = psutil.Process(pid)
        return [parent, *parent.children(recursive=True)]
    except psutil.Error:
        return []


def _memory(pid: int) -> int:
    total = 0
    for member in _family(pid):
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total


def _size(folder: Path) -> int:
    total = 0
    for inside, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):
                total += Path(inside, name).stat().st_size
    return total


def _kill(process: subprocess.Popen[bytes], stop: Sequence[str]) -> None:
    # The group finds children that outlived their parent; the family, those that left the group.
    family = _family(process.pid) if process.returncode is None else []
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    for member in family:
        with suppress(psutil.Error):
            member.kill()
    if stop:
        with suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run(stop, capture_output=True, timeout=20, check=False)
