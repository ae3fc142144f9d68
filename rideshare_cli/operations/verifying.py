"""Checks a plan against the store."""

from collections.abc import Mapping
from dataclasses import fields
from functools import partial
from typing import Any

from ..checking.promises import Checker
from ..errors import InputError
from ..feeds.files import File
from ..feeds.plans import as_plan, read_plan
from ..feeds.values import parse_delay
from ..model.fares import FareModel, PairFare
from ..model.reports import PlanReport, VerifyReport
from ..model.settings import Settings
from ..store.address import Address
from ..store.database import reading
from ..store.days import Timetables
from ..store.gazetteer import naptan_stops
from . import Pathish, Progress, no_progress
from .dates import as_date
from .placing import Placer
from .planning import check_settings, network_for


def verify_plan(
    plan: PlanReport | Pathish, *, db: Pathish | None = None, progress: Progress = no_progress
) -> VerifyReport:
    """Check a plan, or a plan's JSON file, against the timetable and its promises."""
    name = "The plan" if isinstance(plan, Mapping) else str(plan)
    checked = as_plan(plan, name) if isinstance(plan, Mapping) else read_plan(File.given(plan))
    try:
        used = checked["settings"]
        names = ("method", "group_size", "min_change", "max_walk", "modes")
        check_settings(settings := Settings(**{each: used[each] for each in names}))
        delays = {
            text: parse_delay(text)
            for text in {entry["max_delay"] for entry in checked["travellers"]}
        }
        with reading(Address.of(db)) as connection:
            timetables = Timetables(connection)
            network = network_for(timetables, as_date(checked["date"]), settings)
            placer = Placer(network, partial(naptan_stops, connection, timetables.feeds))
            tariff = placer.tariff(_fare_model(used["fare_model"]))
        return Checker(checked, network, tariff, delays).check(partial(progress, "Checking groups"))
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{name} has a setting or a time that cannot be used ({error}). Plan again."
        ) from None


def _fare_model(written: dict[str, Any]) -> FareModel:
    values = {field.name: written[field.name] for field in fields(FareModel)}
    lists: dict[str, Any] = {
        "pairs": tuple(map(PairFare._make, values["pairs"])),
        "peak": tuple(map(tuple, values["peak"])),
    }
    return FareModel(**values | lists)
