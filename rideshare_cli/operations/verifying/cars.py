"""Checks a car plan against its roads."""

from math import inf
from pathlib import Path
from typing import Any

from ...checking.cars import check_cars
from ...errors import InputError
from ...feeds.people.car_values import parse_minutes
from ...model.documents.car_reports import CAR_RULES, CarPlanReport
from ...model.documents.reports import VerifyReport
from ...model.travel import Travel
from ...store.address import Address
from ..car_inputs import travel_by
from .given import Given


def verify(plan: CarPlanReport, given: Given) -> VerifyReport:
    used = plan["settings"]
    if plan.get("rules", 0) > CAR_RULES:
        raise InputError(
            "The plan was made under the rules of a newer rideshare. Upgrade rideshare."
        )
    if "rules" not in plan:
        used = used | {"map_rules": "first"}
    slip_s = parse_minutes(used.get("max_slip", "none"))
    return check_cars(plan, travel_used(used, given), inf if slip_s is None else slip_s)


def travel_used(used: dict[str, Any], given: Given) -> Travel:
    """The streets, matrix or straight lines that a plan's settings name."""
    moved = {"roads": given.roads, "matrix": given.matrix}
    files = {name: used.get(name) and (path or used[name]) for name, path in moved.items()}
    for (name, path), what in zip(files.items(), ("map", "matrix"), strict=True):
        if path and not moved[name] and not Path(path).is_file():
            raise InputError(f"The plan's {what}, {path}, is not here. Give it with --{name}.")
    store = Address.of(given.db) if used.get("travel") == "store" else None
    travel = travel_by(
        moved["roads"] if store else files["roads"],
        used["speed"],
        store,
        files["matrix"],
        used.get("map_rules", "safe"),
    )
    if store and travel.streets is None:
        raise InputError(
            f"The plan was made on a store's streets, and {store} has none. "
            "Give that store with --db, or its map with --roads."
        )
    return travel
