"""Compares every journey's departure times in assorted.zip with those that transx2gtfs finds."""

import csv
import io
import subprocess
import tempfile
import zipfile
from collections import Counter, defaultdict
from pathlib import Path

import peer_transx2gtfs
from measuring import data_folder, measure

from rideshare_cli.feeds import transxchange
from rideshare_cli.feeds.files import File
from rideshare_cli.feeds.gtfs.feed_files import time_s

Departures = tuple[tuple[str, int], ...]  # stops and times; at the last stop, the arrival


def ours(file: Path) -> set[Departures]:
    return {
        tuple(
            (stop, each.start_s + s)
            for stop, s in zip(each.pattern.stops, each.timing.departures_s, strict=True)
        )
        for each in transxchange.read(File.at(file)).journeys
    }


def theirs(gtfs: Path) -> set[Departures]:
    with zipfile.ZipFile(gtfs) as archive:
        rows = list(csv.DictReader(io.StringIO(archive.read("stop_times.txt").decode())))
    trips = defaultdict(list)
    for row in sorted(rows, key=lambda row: int(row["stop_sequence"])):
        trips[row["trip_id"]].append(row)
    return {
        tuple(
            (
                row["stop_id"].upper(),
                time_s(row["arrival_time" if row is calls[-1] else "departure_time"]),
            )
            for row in calls
        )
        for calls in trips.values()
    }


def main() -> None:
    data, totals = data_folder(), Counter[str]()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        environment = peer_transx2gtfs.environment(data / "naptan" / "areas-csv.zip", folder)
        with zipfile.ZipFile(data / "transxchange" / "assorted.zip") as archive:
            archive.extractall(folder / "files")
        for number, file in enumerate(sorted((folder / "files").rglob("*.xml"))):
            own, output = ours(file), folder / f"{number}.zip"
            try:
                measure(peer_transx2gtfs.command(file, output), environment)
                peer = theirs(output)
            except (subprocess.CalledProcessError, FileNotFoundError):
                print(f"{file.name}: the peer fails; we find {len(own)}")
                totals["files on which the peer fails"] += 1
                continue
            totals["files that agree" if own == peer else "files that differ"] += 1
            totals["journeys that agree"] += len(own & peer)
            if own != peer:
                print(
                    f"{file.name}: {len(own & peer)} agree, {len(own - peer)} only ours, {len(peer - own)} only theirs"
                )
    print(dict(totals))


if __name__ == "__main__":
    main()
