"""Stays alive between Fast Downward calls, as starting its driver costs ten times a small search.

It runs in a process of its own, never inside rideshare. Each line in is a JSON request; each line
out is the exit status that the driver would have given.

Usage: downward_resident.py BIN_FOLDER
"""

import json
import os
import signal
import subprocess
import sys
import traceback
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

_OUT_OF_MEMORY, _TRANSLATOR_FAILED = 20, 30


def serve(binaries: Path) -> None:
    sys.path.insert(0, str(binaries))
    options = import_module("fast_downward.translate.options")
    translator = import_module("fast_downward.translate.main")
    options.set_options(["domain.pddl", "problem.pddl"])
    search = str(binaries / "downward")
    for line in sys.stdin:
        folder, algorithm, seconds = json.loads(line)
        _end_after(seconds + 10)
        os.chdir(folder)
        with Path("stdout.txt").open("w") as out, Path("stderr.txt").open("w") as err:
            try:
                with redirect_stdout(out):
                    translator.main()
            except Exception as error:
                traceback.print_exc(file=err)
                status = _OUT_OF_MEMORY if isinstance(error, MemoryError) else _TRANSLATOR_FAILED
            else:
                out.flush()
                command = [search, "--search", algorithm, "--internal-plan-file", "plan"]
                with Path("output.sas").open() as task:
                    status = subprocess.call(command, stdin=task, stdout=out, stderr=err)
        os.chdir(binaries)
        _end_after(0)
        print(status, flush=True)


def _end_after(seconds: float) -> None:
    """Ends a search even if rideshare is killed outright and cannot."""
    if sys.platform != "win32":
        signal.signal(signal.SIGALRM, lambda *_: os.killpg(0, signal.SIGKILL))
        signal.alarm(int(seconds))


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
