"""Runs batches on this machine's cores, or on a cluster. The plan is the same either way."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.util import Finalize
from typing import Any

from ...errors import PlannerError
from ...model.settings import Settings
from .batches import Batch, Job, Outcome, Result, Task, Work, engine_of

_FEW = 16  # batches, for which starting processes does not pay


_job: Work[Any, Any]  # in a forked worker


def run_batches(
    job: Job,
    batches: Mapping[int, Batch],
    settings: Settings,
    workers: int,
    finished: Callable[[int, Outcome], None],
) -> None:
    if settings.scheduler:
        from .cluster import run_on_cluster

        run_on_cluster(job, batches, settings.scheduler, finished)
    else:
        # Threads pay while the work is done in planners' own processes.
        threads = workers if settings.engine == "pddl" else 1
        processes = workers if len(batches) > _FEW else 1
        run_here(job, batches, finished, processes=processes, threads=threads)


def run_here(
    job: Work[Task, Result],
    batches: Mapping[int, Task],
    finished: Callable[[int, Result], None],
    *,
    processes: int,
    threads: int = 1,
) -> None:
    """In processes where they can be forked, else in threads."""
    can_fork = sys.platform == "linux" and not multiprocessing.current_process().daemon
    if processes > 1 and len(batches) > 2 and can_fork:
        # The first runs here, so that the workers inherit its compiled code, ready loaded.
        (first, batch), *rest = batches.items()
        finished(first, job.run(batch))
        _run_forked(job, dict(rest), processes, finished)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        _collect(pool, job.run, batches, finished)
    finally:
        # After a failure the caller closes the engine, which ends the groups under way.
        pool.shutdown(wait=False, cancel_futures=True)


def _collect(
    pool: Executor,
    run: Callable[[Task], Result],
    batches: Mapping[int, Task],
    finished: Callable[[int, Result], None],
) -> None:
    with warnings.catch_warnings(
        action="ignore", category=DeprecationWarning
    ):  # of fork and threads
        futures = {pool.submit(run, batch): number for number, batch in batches.items()}
    for future in as_completed(futures):
        finished(futures[future], future.result())


def _run_forked(
    job: Work[Task, Result],
    batches: Mapping[int, Task],
    workers: int,
    finished: Callable[[int, Result], None],
) -> None:
    """Forking shares the timetable without copying it, and asks nothing of the caller's script."""
    before = set(multiprocessing.active_children())
    if engine := engine_of(job):
        engine.rest()
    gc.freeze()  # or each worker's collector would copy every page
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(
        min(workers, len(batches)), context, _become_worker, (job, os.getpid())
    )
    try:
        _collect(pool, _run_in_worker, batches, finished)
    except BaseException as error:
        for process in set(multiprocessing.active_children()) - before:
            process.terminate()
        if isinstance(error, BrokenProcessPool):
            fix = "Add --resume, with" if engine else "Use"
            raise PlannerError(
                f"A worker died, perhaps for lack of memory. {fix} fewer --jobs."
            ) from None
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        gc.unfreeze()


def _become_worker(job: Work[Any, Any], parent: int) -> None:
    global _job
    _job = job
    stop, engine = threading.Event(), engine_of(job)
    close = engine.close if engine else lambda: None

    def watch() -> None:
        while not stop.wait(0.2) and os.getppid() == parent:
            pass
        close()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears it too, and says when to stop
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    threading.Thread(target=watch, daemon=True).start()
    Finalize(None, close, exitpriority=0)


def _run_in_worker(batch: object) -> Any:
    return _job.run(batch)
