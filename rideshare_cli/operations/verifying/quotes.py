"""Checks a fleet's quotes, and the plan that they rest on."""

from ...checking.offers import check_quotes
from ...feeds.pricing.values import parse_distribution
from ...model.documents.quote_reports import QuotesReport
from ...model.documents.reports import VerifyReport
from .fleets import verify as verify_runs
from .given import Given


def verify(quotes: QuotesReport, given: Given) -> VerifyReport:
    report, tolerance = verify_runs(quotes["plan"], given), quotes["settings"]["tolerance"]
    report["breaches"] += check_quotes(quotes, parse_distribution(tolerance) if tolerance else None)
    report["unchecked"].append("the expected profit, which is an estimate")
    return report
