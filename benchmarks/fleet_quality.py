"""`fleet plan` against proven optima, the best known plans and VROOM, and its memory.

    python benchmarks/fleet_quality.py [published|vroom|memory ...] [--more FOLDER]

Every plan is checked by `verify`. Our time limit counts CPU seconds here, so that a busy machine
gives the same figures.
"""

import argparse
import json
import logging
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from dial_a_ride import BEST_KNOWN, OPTIMA, Tables, new_york, published
from measuring import RIDESHARE, data_folder, machine, measure, report

from rideshare_cli import plan_fleet, verify_plan
from rideshare_cli.model.compiled import compile_everything
from rideshare_cli.model.documents.fleet_reports import FleetReport
from rideshare_cli.operations.car_inputs import travel_by

#: Requests and vehicles. The second has too few vehicles to serve everyone.
NEW_YORK = (200, 15), (300, 5), (1000, 40)


def planned(tables: Tables, limit_s: float | None, seed: int = 0) -> tuple[FleetReport, float]:
    """And the CPU seconds that it takes, from the tables on."""
    settings = replace(tables.settings, time_limit=limit_s, seed=seed)
    started = time.process_time()
    with patch("time.monotonic", time.process_time):
        plan = plan_fleet(tables.requests, tables.vehicles, settings=settings)
    cpu_s = time.process_time() - started
    assert not (breaches := verify_plan(plan)["breaches"]), breaches
    return plan, cpu_s


def instances(given: argparse.Namespace, names: list[str]) -> Iterator[tuple[str, Path]]:
    folder = given.more or data_folder() / "dial-a-ride"
    return (
        (name, path)
        for name in names
        if (path := folder / f"{name}.txt").exists() and given.only in name
    )


def against_published(given: argparse.Namespace, folder: Path) -> None:
    for name, path in instances(given, [*OPTIMA, *BEST_KNOWN]):
        plan, cpu_s = planned(published(path, folder), given.time_limit, given.seed)
        vehicles, km = BEST_KNOWN.get(name) or (None, OPTIMA[name])
        ours = plan["summary"]
        gap = round(ours["vehicle_km"] / km - 1, 4) + 0.0
        report(
            name,
            f"{_figures(plan)}, {gap:+.2%}, {cpu_s:.1f} s",
            f"all, {f'{vehicles} vehicles, ' * bool(vehicles)}within 1% of {km:,.2f}",
            ours["served"] == ours["requests"]
            and vehicles in (None, ours["vehicles"])
            and gap <= 0.01,
        )


def against_vroom(given: argparse.Namespace, folder: Path) -> None:
    """We get the CPU time that VROOM takes, up to the limit."""
    import peer_vroom

    def cases() -> Iterator[tuple[str, Tables]]:
        for name, path in instances(given, list(BEST_KNOWN)):
            yield name, published(path, folder)
        for count, cars in () if given.more else NEW_YORK:
            yield f"New York, {count:,} and {cars}", new_york(data_folder(), folder, count, cars)

    for name, tables in (case for case in cases() if given.only in case[0]):
        settings, problem = tables.settings, planned(tables, 0.001)[0]
        travel = travel_by(None, settings.speed, None, settings.matrix)
        # On the largest, its deepest search takes minutes to make its first plans.
        level = 5 if len(problem["requests"]) < NEW_YORK[-1][0] else 0
        theirs = peer_vroom.fleet(problem, travel, given.time_limit, level)
        plan, cpu_s = planned(tables, min(theirs.cpu_s, given.time_limit), given.seed)
        ours, weight = plan["summary"], settings.fewest_vehicles
        report(
            name,
            f"{_figures(plan)}, {cpu_s:.1f} s",
            f"VROOM: {theirs.served:,} served, {theirs.vehicles} vehicles, {theirs.km:,.2f} km, "
            f"{theirs.cpu_s:.1f} s",
            (-ours["served"], weight * ours["vehicles"], ours["vehicle_km"] - 0.005)
            <= (-theirs.served, weight * theirs.vehicles, theirs.km),
        )


def memory(_: argparse.Namespace, folder: Path) -> None:
    """The whole command, at its defaults but for the speed."""
    tables, output = new_york(data_folder(), folder, *NEW_YORK[-1]), folder / "plan.json"
    files = tables.requests, "--vehicles", tables.vehicles, "--output", output
    cost = measure([*RIDESHARE, "fleet", "plan", *files, "--straight-lines", "--speed", 18])
    assert not verify_plan(output)["breaches"]
    figures = f"{_figures(json.loads(output.read_text()))}, {cost.cpu_s:.0f} s"
    report(
        "New York, 1,000", f"{cost.peak_mb:.0f} MB; {figures}", "under 1 GB", cost.peak_mb < 1000
    )


def _figures(plan: FleetReport) -> str:
    own = plan["summary"]
    return (
        f"{own['served']:,} of {own['requests']:,} served, {own['vehicles']} vehicles, "
        f"{own['vehicle_km']:,.2f} km"
    )


def main() -> None:
    parts = {"published": against_published, "vroom": against_vroom, "memory": memory}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--more", type=Path, help="a folder of other instances of the two sets")
    parser.add_argument("--only", default="", help="instances with this in their name")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    print(machine())
    logging.disable(logging.WARNING)
    compile_everything()
    with TemporaryDirectory() as folder:
        planned(new_york(data_folder(), Path(folder), 20, 1), 0.1)  # compiles the search
        for part in given.parts:
            parts[part](given, Path(folder))


if __name__ == "__main__":
    main()
