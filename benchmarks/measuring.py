"""What the benchmarks share: the data's place, and the cost of running a command."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

RIDESHARE = (sys.executable, "-m", "rideshare_cli")


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float  # with all its children
    peak_mb: float  # of its largest process


def data_folder() -> Path:
    if not (folder := os.environ.get("RIDESHARE_TEST_DATA")):
        sys.exit("Set RIDESHARE_TEST_DATA to the folder of real data.")
    return Path(folder).resolve()


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.machine()
    return f"{os.cpu_count()} cores, {processor}, Python {platform.python_version()}"


def measure(
    command: Sequence[object],
    environment: Mapping[str, str] | None = None,
    *,
    whole_family: bool = False,
) -> Cost:
    """With `whole_family`, memory is the sum over all its processes, sampled each second."""
    started = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | dict(environment or {}),
    )
    family_mb = 0.0
    while not (ended := os.wait4(process.pid, os.WNOHANG if whole_family else 0))[0]:
        with suppress(psutil.Error):
            family = [parent := psutil.Process(process.pid), *parent.children(recursive=True)]
            family_mb = max(family_mb, sum(each.memory_full_info().pss for each in family) / 2**20)
        time.sleep(1)
    _, status, usage = ended
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Cost(
        time.perf_counter() - started,
        usage.ru_utime + usage.ru_stime,
        max(kilobytes / 1024, family_mb),
    )


def report(what: str, figure: str, target: str, met: bool) -> None:
    print(f"| {what} | {figure} | {target} | {'met' if met else 'MISSED'} |", flush=True)
