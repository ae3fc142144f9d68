"""Why a request is left out."""

from collections.abc import Sequence

from ..model.people.fleets import Request, Run
from .service import Reason, Service


def why_left_out(
    service: Service, requests: Sequence[Request], runs: Sequence[Run]
) -> dict[str, Reason]:
    served = {who for run in runs for who in run.served}
    return {
        each.id: Reason("place", fault)
        if (fault := service.fault(each))
        else Reason("busy", "No vehicle could fit it in.")
        for each in requests
        if each.id not in served
    }
