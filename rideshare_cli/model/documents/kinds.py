"""The kinds of result. Those in `KINDS` are saved, and read back by `verify` and the like."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, NamedTuple


class Document(NamedTuple):
    module: str  # in this folder
    name: str  # of its type
    page: str  # of docs/reference, which explains it

    def find(self, name: str) -> Any:
        return getattr(import_module(f".{self.module}", __package__), name)

    @property
    def shape(self) -> Any:
        return self.find(self.name)


class Kind(NamedTuple):
    subject: str  # its folder in `output`
    document: Document
    version: str  # the name of its format's number, beside its type

    @property
    def newest(self) -> int:
        return int(self.document.find(self.version))


def _kind(subject: str, module: str, name: str, version: str, page: str) -> Kind:
    return Kind(subject, Document(module, name, f"{page}.md"), version)


KINDS = {
    "plan": _kind("plan", "reports", "PlanReport", "PLAN_FORMAT", "plan-format"),
    "carpool": _kind("cars", "car_reports", "CarPlanReport", "CAR_FORMAT", "carpool-format"),
    "route": _kind("routes", "route_reports", "RoutesReport", "ROUTE_FORMAT", "route"),
    "event": _kind("events", "event_reports", "EventReport", "EVENT_FORMAT", "event"),
    "rota": _kind("rotas", "rota_reports", "RotaReport", "ROTA_FORMAT", "rota"),
    "commutes": _kind("commutes", "commute_reports", "CommutesReport", "COMMUTES_FORMAT", "learn"),
    "fleet": _kind("fleets", "fleet_reports", "FleetReport", "FLEET_FORMAT", "fleet"),
    "quotes": _kind("quotes", "quote_reports", "QuotesReport", "QUOTES_FORMAT", "fleet-prices"),
    "simulation": _kind(
        "simulations", "simulation_reports", "SimulationReport", "SIMULATION_FORMAT", "simulate"
    ),
    "comparison": _kind(
        "comparisons", "comparison_reports", "ComparisonReport", "COMPARISON_FORMAT", "rehearsal"
    ),
    "patrol": _kind("patrols", "patrol_reports", "PatrolReport", "PATROL_FORMAT", "patrol"),
    "game": _kind("games", "game_reports", "GameReport", "GAME_FORMAT", "game"),
}
#: All that has a schema. What is not read back goes by the name of its command.
DOCUMENTS = {name: kind.document for name, kind in KINDS.items()} | {
    "dispatch": Document("dispatch_reports", "DispatchEvent", "dispatch.md"),
    "handouts": Document("handout_reports", "HandoutsReport", "handouts.md"),
    "verify": Document("reports", "VerifyReport", "outputs.md"),
    "import": Document("reports", "ImportReport", "importing.md"),
    "info": Document("reports", "InfoReport", "importing.md"),
    "remove": Document("reports", "RemovalReport", "importing.md"),
    "stops": Document("reports", "StopsReport", "places.md"),
    "demand": Document("reports", "DemandReport", "demand.md"),
    "experiment": Document("reports", "ExperimentReport", "experiments.md"),
    "planners": Document("reports", "PlannersReport", "planners.md"),
}


def kind_of(result: Mapping[str, object]) -> str | None:
    """Plans and car plans were released with no `kind` to tell them by."""
    if isinstance(kind := result.get("kind"), str) and kind in KINDS:
        return kind
    if "travellers" in result:
        return "plan"
    return "carpool" if "cars" in result or "people" in result else None
