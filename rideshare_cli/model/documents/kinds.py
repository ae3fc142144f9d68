"""The kinds of result that are saved, and read back by `verify`, `report` and `handouts`."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any, NamedTuple


class Kind(NamedTuple):
    subject: str  # its folder in `output`
    document: str  # its type, as module.name in this folder
    newest: int  # format
    page: str  # of docs/reference, which explains its fields

    @property
    def shape(self) -> Any:
        module, _, name = self.document.partition(".")
        return getattr(import_module(f".{module}", __package__), name)


KINDS = {
    "plan": Kind("plan", "reports.PlanReport", 1, "plan-format.md"),
    "carpool": Kind("cars", "car_reports.CarPlanReport", 1, "carpool-format.md"),
    "route": Kind("routes", "route_reports.RoutesReport", 1, "route.md"),
    "event": Kind("events", "event_reports.EventReport", 1, "event.md"),
    "rota": Kind("rotas", "rota_reports.RotaReport", 1, "rota.md"),
    "commutes": Kind("commutes", "commute_reports.CommutesReport", 1, "learn.md"),
    "fleet": Kind("fleets", "fleet_reports.FleetReport", 1, "fleet.md"),
    "quotes": Kind("quotes", "quote_reports.QuotesReport", 1, "fleet-prices.md"),
    "simulation": Kind("simulations", "simulation_reports.SimulationReport", 1, "simulate.md"),
    "comparison": Kind("comparisons", "comparison_reports.ComparisonReport", 1, "rehearsal.md"),
    "patrol": Kind("patrols", "patrol_reports.PatrolReport", 1, "patrol.md"),
    "game": Kind("games", "game_reports.GameReport", 1, "game.md"),
}


def kind_of(result: Mapping[str, object]) -> str | None:
    """Plans and car plans were released with no `kind` to tell them by."""
    if isinstance(kind := result.get("kind"), str) and kind in KINDS:
        return kind
    if "travellers" in result:
        return "plan"
    return "carpool" if "cars" in result or "people" in result else None
