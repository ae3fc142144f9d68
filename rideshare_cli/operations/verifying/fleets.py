"""Checks a fleet's plan against its roads."""

from ...checking.fleets import check_fleet
from ...model.documents.fleet_reports import FleetReport
from ...model.documents.reports import VerifyReport
from .cars import travel_used
from .given import Given


def verify(plan: FleetReport, given: Given) -> VerifyReport:
    return check_fleet(plan, travel_used(plan["settings"], given))
