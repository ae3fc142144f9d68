"""Plan shared journeys, on public transport and in cars.

The names in `__all__` are the public API, described in docs/reference/python.md. Every submodule is
internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError, PlannerError, RideshareError, StoreError

if TYPE_CHECKING:
    from .model.car_settings import CarSettings
    from .model.event_settings import EventSettings
    from .model.fleet_settings import FleetSettings
    from .model.learn_settings import LearnSettings
    from .model.patrol_settings import PatrolSettings
    from .model.price_settings import PriceSettings
    from .model.rota_settings import RotaSettings
    from .model.routes import RouteSettings
    from .model.settings import Settings
    from .model.simulation_settings import SimulationSettings
    from .operations.comparing import compare_logs
    from .operations.demo import demo
    from .operations.dispatching import simulate_cars
    from .operations.events import plan_event
    from .operations.experimenting import run_experiment
    from .operations.exporting import export_gtfs
    from .operations.finding_routes import find_routes
    from .operations.fleets import plan_fleet
    from .operations.games import solve_transit_game
    from .operations.generating import generate_demand
    from .operations.handouts import write_handouts
    from .operations.importing import import_files
    from .operations.learning import learn_commutes
    from .operations.live_dispatch import dispatch_cars
    from .operations.looking_up import find_stops, list_planners, store_info
    from .operations.matching import match_cars
    from .operations.patrols import plan_patrols
    from .operations.planning import plan_journeys
    from .operations.quoting import confirm_fleet, quote_fleet
    from .operations.rehearsing import rehearse_dispatch
    from .operations.removing import remove_sources
    from .operations.reporting import report_page
    from .operations.rotas import plan_rota
    from .operations.simulating import simulate_plan
    from .operations.verifying import verify_plan
    from .output.formats import render, render_workbook
    from .output.schema import json_schema

__version__ = "0.1.0"
__all__ = [
    "CarSettings",
    "EventSettings",
    "FleetSettings",
    "InputError",
    "LearnSettings",
    "PatrolSettings",
    "PlannerError",
    "PriceSettings",
    "RideshareError",
    "RotaSettings",
    "RouteSettings",
    "Settings",
    "SimulationSettings",
    "StoreError",
    "compare_logs",
    "confirm_fleet",
    "demo",
    "dispatch_cars",
    "export_gtfs",
    "find_routes",
    "find_stops",
    "generate_demand",
    "import_files",
    "json_schema",
    "learn_commutes",
    "list_planners",
    "match_cars",
    "plan_event",
    "plan_fleet",
    "plan_journeys",
    "plan_patrols",
    "plan_rota",
    "quote_fleet",
    "rehearse_dispatch",
    "remove_sources",
    "render",
    "render_workbook",
    "report_page",
    "run_experiment",
    "simulate_cars",
    "simulate_plan",
    "solve_transit_game",
    "store_info",
    "verify_plan",
    "write_handouts",
]

# Loaded on first use, so that `rideshare --help` does not wait for numpy and SQLAlchemy.
_HOMES = {
    "Settings": "model.settings",
    "RouteSettings": "model.routes",
    "find_routes": "operations.finding_routes",
    "demo": "operations.demo",
    "export_gtfs": "operations.exporting",
    "remove_sources": "operations.removing",
    "find_stops": "operations.looking_up",
    "import_files": "operations.importing",
    "list_planners": "operations.looking_up",
    "plan_journeys": "operations.planning",
    "generate_demand": "operations.generating",
    "run_experiment": "operations.experimenting",
    "report_page": "operations.reporting",
    "json_schema": "output.schema",
    "CarSettings": "model.car_settings",
    "match_cars": "operations.matching",
    "simulate_cars": "operations.dispatching",
    "dispatch_cars": "operations.live_dispatch",
    "render": "output.formats",
    "render_workbook": "output.formats",
    "verify_plan": "operations.verifying",
    "plan_event": "operations.events",
    "EventSettings": "model.event_settings",
    "write_handouts": "operations.handouts",
    "plan_rota": "operations.rotas",
    "RotaSettings": "model.rota_settings",
    "learn_commutes": "operations.learning",
    "LearnSettings": "model.learn_settings",
    "plan_fleet": "operations.fleets",
    "FleetSettings": "model.fleet_settings",
    "quote_fleet": "operations.quoting",
    "confirm_fleet": "operations.quoting",
    "PriceSettings": "model.price_settings",
    "simulate_plan": "operations.simulating",
    "SimulationSettings": "model.simulation_settings",
    "plan_patrols": "operations.patrols",
    "PatrolSettings": "model.patrol_settings",
    "solve_transit_game": "operations.games",
    "rehearse_dispatch": "operations.rehearsing",
    "compare_logs": "operations.comparing",
    "store_info": "operations.looking_up",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)
