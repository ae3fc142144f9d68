"""Runs transx2gtfs, the converter that imports are compared with, without the network."""

import importlib.util
import sys
from pathlib import Path


def environment(stops_csv: Path) -> dict[str, str]:
    """It downloads NaPTAN and the bank holidays unless these name local files."""
    spec = importlib.util.find_spec("transx2gtfs")
    if spec is None or spec.origin is None:
        sys.exit("Install the peers: pip install '.[bench]'")
    return {
        "TRANSX2GTFS_NAPTAN_PATH": str(stops_csv),
        "TRANSX2GTFS_BANK_HOLIDAYS_PATH": str(
            Path(spec.origin).parent / "data" / "bank-holidays.json"
        ),
    }


def command(source: Path, output: Path) -> list[str]:
    script = "import sys, transx2gtfs; transx2gtfs.convert(*sys.argv[1:])"
    return [sys.executable, "-c", script, str(source), str(output)]
