"""Plans the four Long Island demands with both methods and both engines, and verifies each plan."""

import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path

from measuring import data_folder
from networks import placed
from upper_bound import best_improvement

import rideshare_cli as rideshare

DAY = date(2025, 9, 2)
SETTINGS = rideshare.Settings(min_change=0, max_walk=0)
TARGETS = {"675-allday": 0.51, "675-windows": 0.38, "13500-allday": 0.59, "13500-windows": 0.55}
RUNS = (("improved", "pddl"), ("improved", "native"), ("published", "native"))


def main() -> None:
    data = data_folder()
    print("| Demand | Σ solo s | pddl | native | Published | Target | Bound | Gap |")
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder, "store.db")
        rideshare.import_files(data / "gtfs" / "lirr.zip", db=db)
        for name, target in TARGETS.items():
            trips, cells, savings = data.parent / "bench" / f"lirr-{name}.csv", [], []
            for method, engine in RUNS:
                settings = replace(SETTINGS, method=method, engine=engine)
                plan = rideshare.plan_journeys(trips, db=db, date=DAY, settings=settings)
                breaches = len(rideshare.verify_plan(plan, db=db)["breaches"])
                savings.append(plan["summary"]["cost_improvement"])
                failed = f", {breaches} BREACHES" if breaches else ""
                cells.append(f"{savings[-1]:.1%} / {plan['summary']['prolongation']:.1%}{failed}")
            solo_s = sum(each["solo"]["duration_s"] for each in plan["travellers"])
            cells.append(f"{target:.0%} / 3%")
            if len(plan["travellers"]) < 1000:
                bound = best_improvement(*placed(trips, db, DAY, SETTINGS), SETTINGS.group_size)
                cells += [f"{bound:.1%}", f"{100 * (bound - savings[0]):.1f} points"]
            print(f"| {name} | {solo_s:,} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
