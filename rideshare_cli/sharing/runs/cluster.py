"""Runs batches on a Dask cluster."""

import pickle
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError
from contextlib import closing
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

from ...errors import InputError, PlannerError
from .batches import Batch, Job, Result, Task, Work, engine_of

_CONNECT_S, _WORKERS_S = 10, 120


def run_on_cluster(
    job: Work[Task, Result],
    batches: Mapping[int, Task],
    address: str,
    finished: Callable[[int, Result], None],
) -> None:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install rideshare with its extra: '.[cluster]'."
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise PlannerError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`."
        ) from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            client.wait_for_workers(1, timeout=_WORKERS_S)
            # A task, not scattered data: Dask sends it once to each worker, and can make it again.
            packed = client.submit(_Parcel, pickle.dumps(job, pickle.HIGHEST_PROTOCOL), pure=False)
            futures = client.map(_run, list(batches.values()), parcel=packed, pure=False)
            numbers = dict(zip((future.key for future in futures), batches, strict=True))
            for future in distributed.as_completed(futures, loop=client.loop):
                finished(numbers[future.key], future.result())
        except (distributed.KilledWorker, CancelledError, ImportError, OSError) as error:
            raise PlannerError(
                f"The cluster at {address} failed ({error}). Check that it has workers with this "
                f"version of rideshare, then run again{' with --resume' if engine_of(job) else ''}."
            ) from None


class _Parcel:
    """A job that travels as its bytes, and is unpacked once on each worker."""

    def __init__(self, packed: bytes) -> None:
        self._packed = packed

    def __reduce__(self) -> tuple[type["_Parcel"], tuple[bytes]]:
        return _Parcel, (self._packed,)

    @cached_property
    def job(self) -> Work[Any, Any]:
        job: Work[Any, Any] = pickle.loads(self._packed)
        return job


def _run(batch: object, parcel: _Parcel) -> Any:
    if not isinstance(job := parcel.job, Job):
        return job.run(batch)
    # Workers outlive the run, so each batch has its own engine, and leaves no planner behind.
    with closing(copy(job.engine)) as engine:
        return replace(job, engine=engine).run(cast(Batch, batch))
