"""Checks a plan of journeys against the store."""

from dataclasses import fields
from functools import partial
from typing import Any

from ...checking.ends import Ends
from ...checking.promises import Checker, next_morning_of
from ...errors import InputError
from ...feeds.files.values import parse_delay
from ...model.delays.allowance import Allowance
from ...model.documents.reports import PLAN_RULES, PlanReport, VerifyReport
from ...model.fares import FareModel, PairFare
from ...model.settings import Settings
from ...store.address import Address
from ...store.database import reading
from ..dates import as_date
from ..networks import Extent, Ground
from ..placing import Placer, usual_traveller
from ..planning import check_settings
from .given import Given


def verify(plan: PlanReport, given: Given) -> VerifyReport:
    used = plan["settings"]
    names = ("method", "group_size", "min_change", "max_walk", "modes")
    later = ("change_penalty", "slack", "min_saving")
    chosen = {each: used[each] for each in (*names, *later * ("rules" in plan))}
    check_settings(settings := Settings(**chosen, walks=used.get("walks", "straight")))
    if plan.get("rules", 0) > PLAN_RULES:
        raise InputError(
            "The plan was made under the rules of a newer rideshare. Upgrade rideshare."
        )
    everyone = plan["travellers"]
    walk_m = max((entry.get("max_walk", 0) for entry in everyone), default=0)
    check_settings(Settings(max_walk=walk_m))
    morning_s = max((next_morning_of(plan, entry) for entry in everyone), default=0)
    step_free = any(entry.get("step_free") for entry in everyone)
    delays = {
        text: parse_delay(text) for text in {entry["max_delay"] for entry in plan["travellers"]}
    }
    with reading(Address.of(given.db)) as connection:
        ground = Ground(connection, settings)
        if settings.walks == "streets" and not ground.walking.streets:
            raise InputError("The plan's walks follow a map, and the store has none. Import it.")
        extent = Extent(walk_m, morning_s * ("rules" in plan), step_free)
        network = ground.network(as_date(plan["date"]), settings, extent)
        network = Allowance.of(used).applied(network)
        tariff = Placer(network, connection).tariff(fare_model(used["fare_model"]), settings)
    ends = Ends(plan, network)
    ground.open_doors(network, list(ends.doors), ends.travellers())
    checker = Checker(
        plan, network, tariff, usual_traveller(settings), delays, ends, ground.walking.streets
    )
    return checker.check(partial(given.progress, "Checking groups"))


def fare_model(written: dict[str, Any]) -> FareModel:
    written = {"feed": False, "decimals": 2} | written  # as before these fields were added
    values = {field.name: written[field.name] for field in fields(FareModel)}
    lists: dict[str, Any] = {
        "pairs": tuple(map(PairFare._make, values["pairs"])),
        "peak": tuple(map(tuple, values["peak"])),
    }
    return FareModel(**values | lists)
