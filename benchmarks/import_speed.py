"""Times the Metrolink import beside transx2gtfs, and at ten times the size."""

import re
import tempfile
import zipfile
from pathlib import Path

import peer_transx2gtfs
from measuring import RIDESHARE, Cost, data_folder, machine, measure, report

REPEATS = 3


def enlarged(source: Path, stops: Path, target: Path, times: int) -> Path:
    """Each copy has its own stops and services, so that none is dropped as a duplicate."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for copy in range(times):
            own = rb"\g<0>%c" % (ord("A") + copy)
            new.writestr(f"{copy}/Stops.csv", re.sub(rb"9400ZZ", own, stops.read_bytes()))
            for name in old.namelist():
                new.writestr(f"{copy}/{name}", re.sub(rb"9400ZZ|NW_04_METL", own, old.read(name)))
    return target


def main() -> None:
    data = data_folder()
    metrolink = data / "transxchange" / "metrolink-manchester-2025.zip"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Both get the tram stops of NaPTAN, without which the peer cannot run.
        with zipfile.ZipFile(data / "naptan" / "areas-csv.zip") as naptan:
            (folder / "Stops.csv").write_bytes(naptan.read("940Stops.csv"))
        environment = peer_transx2gtfs.environment(folder / "Stops.csv")

        def ours(*sources: Path) -> Cost:
            (folder / "store.db").unlink(missing_ok=True)
            return measure([*RIDESHARE, "import", *sources, "--db", folder / "store.db"])

        large = enlarged(metrolink, folder / "Stops.csv", folder / "ten.zip", 10)
        runs = [
            (
                ours(metrolink, folder / "Stops.csv"),
                measure(peer_transx2gtfs.command(metrolink, folder / f"{n}.zip"), environment),
                ours(large),
            )
            for n in range(REPEATS)
        ]
    one, peer, ten = (min(costs) for costs in zip(*runs, strict=True))
    print(f"{machine()}; the fastest of {REPEATS} runs")
    speed, growth, memory = (
        peer.wall_s / one.wall_s,
        ten.wall_s / one.wall_s,
        ten.peak_mb / one.peak_mb,
    )
    report(
        "Against transx2gtfs",
        f"{speed:.1f} times faster ({one.wall_s:.1f} s, {peer.wall_s:.1f} s)",
        "6",
        speed >= 6,
    )
    report("Memory", f"{one.peak_mb:.0f} MB", "under 500", one.peak_mb < 500)
    report("Ten times the input: time", f"{growth:.1f} times", "about 10", growth <= 11)
    report("Ten times the input: memory", f"{memory:.2f} times", "at most 2", memory <= 2)


if __name__ == "__main__":
    main()
