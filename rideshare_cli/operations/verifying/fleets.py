"""Checks a fleet's plan against its roads."""

from ...checking.fleets import check_fleet
from ...checking.sales import check_sale
from ...model.documents.fleet_reports import FleetReport
from ...model.documents.reports import VerifyReport
from .cars import travel_used
from .given import Given


def verify(plan: FleetReport, given: Given) -> VerifyReport:
    report = check_fleet(plan, travel_used(plan["settings"], given))
    report["breaches"] += check_sale(plan)
    return report
