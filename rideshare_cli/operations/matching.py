"""Matches people to cars, with everyone known beforehand."""

import difflib
import logging
from collections.abc import Sequence
from dataclasses import replace

from ..carpool.payments import pay_by_shares
from ..carpool.screening import off_road, screen
from ..errors import InputError
from ..feeds.files.files import File
from ..feeds.people.lots import read_lots
from ..model.car_settings import CarSettings
from ..model.documents.car_reports import CarPlanReport
from ..model.matrix import Matrix
from ..model.people.cars import Lot, Person
from ..output.cars.report import car_plan
from . import Pathish, Progress, no_progress
from .car_inputs import CarInputs, warn_of_some

_log = logging.getLogger(__name__)


def match_cars(
    people: Pathish,
    *,
    settings: CarSettings | None = None,
    db: Pathish | None = None,
    progress: Progress = no_progress,
) -> CarPlanReport:
    """Put a table of people into cars. A store gives places by name, and streets."""
    inputs = CarInputs(settings or CarSettings(), db)
    everyone = inputs.people(people)
    inputs.settings = settings = _with_method(inputs, everyone)
    progress("Finding routes", 0, None)
    travel, rules, lots = inputs.travel, inputs.rules, _lots(inputs)
    alone, faults = screen(travel, everyone)
    warn_of_some(f"{who} is left out. {why}" for who, why in faults.items())
    able = [person for person in everyone if person.id not in faults]

    progress("Matching", 0, None)
    used, absence = inputs.written(["method"]), None
    if settings.method == "fixed-route":
        from ..carpool.fixed_route.matching import match_fixed_routes

        matching = match_fixed_routes(travel, able, alone, rules, settings)
        used["model"] = settings.model
        if settings.payments == "share":
            pay_by_shares(matching, matching.cars, rules.rate)
    else:
        from ..carpool.detour.matching import match_with_detours

        def tick(share: float) -> None:
            progress("Matching", int(100 * share), 100)

        matching, absence = match_with_detours(travel, able, alone, lots, rules, settings, tick)
        used |= {
            "ownership": settings.ownership,
            "lots": {name: list(point) for name, point in lots},
            "reuse_seats": settings.reuse_seats,
            "exact_discounts": settings.exact_discounts,
        }
    matching.reasons |= faults
    plan = car_plan("match", everyone, matching, used, travel.street)
    return plan | {"no_show": absence} if absence else plan


def _with_method(inputs: CarInputs, people: Sequence[Person]) -> CarSettings:
    """Whatever only the detour method can do chooses it, and so does a limit on detours."""
    settings, usual = inputs.settings, inputs.usual
    needs = {
        f"--payments {settings.payments}": settings.payments in ("vcg", "threshold"),
        "--lots": settings.lots is not None,
        "--no-show": bool(settings.no_show),
        "--matrix": settings.matrix is not None,
        "--boarding": settings.boarding > 0,
        "A return trip": any(person.return_window_s for person in people),
        "Someone with no car": not all(person.has_car for person in people),
        "A row of several passengers": any(p.passengers > 1 and p.can_ride for p in people),
    }
    needed = next((what for what, given in needs.items() if given), None)
    if needed and settings.method == "fixed-route":
        raise InputError(f"{needed} needs --method detour. Fixed routes cannot allow for it.")
    if unknown := set(settings.no_show) - set(ids := [person.id for person in people]):
        near = difflib.get_close_matches(min(unknown), ids, 1)
        hint = f"Did you mean {near[0]!r}?" if near else "Check it against the table."
        raise InputError(f"--no-show {min(unknown)!r} is nobody's id. {hint}")
    if settings.exact_discounts and (
        settings.payments not in ("vcg", "threshold") or settings.no_show
    ):
        raise InputError("--exact-discounts needs --payments vcg or threshold, and no --no-show.")
    is_limited = any(p.max_detour not in (None, usual.max_detour) for p in people)
    is_limited |= bool(settings.max_detour and usual.max_detour)
    detours = needed or is_limited or settings.payments == "share"
    method = settings.method or ("detour" if detours else "fixed-route")
    return replace(settings, method=method, payments=settings.payments or "none")


def _lots(inputs: CarInputs) -> list[Lot]:
    lots, travel, path = [], inputs.travel, inputs.settings.lots
    for name, point in () if path is None else read_lots(File.given(path)):
        if isinstance(travel, Matrix):
            if not (own := travel.point_of(name) or travel.point_of(point)):
                raise InputError(f"The lot {name!r} is not in the matrix. Add its rows.")
            lots.append(Lot(name, own))
        elif fault := off_road(travel, f"lot {name!r}", point):
            _log.warning("%s", fault)
        else:
            lots.append(Lot(name, point))
    return lots
