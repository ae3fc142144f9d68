"""Checks a rota against its roads."""

from ...checking.rotas import check_rota
from ...model.documents.reports import VerifyReport
from ...model.documents.rota_reports import RotaReport
from .cars import travel_used
from .given import Given


def verify(rota: RotaReport, given: Given) -> VerifyReport:
    def tick(done: int) -> None:
        given.progress("Checking days", done, len(rota["days"]))

    return check_rota(rota, travel_used(rota["settings"], given), tick)
