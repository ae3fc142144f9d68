"""Matches people to cars as their requests arrive, and replays a table of them."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from os import fspath
from typing import cast

from ..carpool.dispatch.desk import Listener
from ..carpool.dispatch.dispatcher import Dispatcher
from ..carpool.dispatch.forecast import Forecast
from ..carpool.dispatch.requests import Request, Terms, announcement_s, request_of
from ..carpool.dispatch.script import cues_of
from ..carpool.dispatch.totals import delay_s, summary_of, totals_of, wait_s
from ..carpool.dispatch.vehicles import Roads
from ..errors import InputError
from ..feeds.files.values import parse_delay
from ..feeds.people.car_values import parse_minutes
from ..model.car_settings import CarSettings
from ..model.documents.car_reports import CarPlanReport, CarSummary, PersonReport
from ..model.people.cars import Matching, Person
from ..output.cars.report import car_plan
from ..resources import all_cores
from . import Pathish, Progress, no_progress, parsed
from .car_inputs import CarInputs

_log = logging.getLogger(__name__)


def simulate_cars(
    people: Pathish,
    *,
    settings: CarSettings | None = None,
    db: Pathish | None = None,
    progress: Progress = no_progress,
) -> CarPlanReport:
    """Replay a day in which each request is known only from its announcement."""
    inputs = CarInputs(dispatch_settings(settings), db)
    everyone = one_way(inputs.people(people))
    dispatcher = dispatcher_for(inputs, lambda *event: None, keeps_history=True)
    cues = cues_of(everyone, inputs.travel, inputs.settings.notice)
    for done, cue in enumerate(cues):
        progress("Replaying the day", done, len(cues))
        dispatcher.advance(cue.time_s)
        if cue.person:
            dispatcher.add(cue.person)
            if reason := dispatcher.requests[cue.id].reason:
                _log.warning("%s is left out. %s", cue.id, reason)
        elif why := dispatcher.cancel(cue.id):
            _log.warning("%s %s, so their cancelling changes nothing.", cue.id, why)
    dispatcher.finish()
    return _report(dispatcher, [dispatcher.requests[person.id] for person in everyone], inputs)


def one_way(people: list[Person]) -> list[Person]:
    if any(person.return_window_s for person in people):
        raise InputError("A simulation takes one-way requests. Give each return a row of its own.")
    return people


def dispatch_settings(settings: CarSettings | None) -> CarSettings:
    settings = settings or CarSettings()
    if settings.payments == "threshold":
        raise InputError("The threshold rule needs the whole day beforehand. Use share or vcg.")
    if settings.policy == "anticipate" and not settings.forecast:
        raise InputError(
            "--policy anticipate needs --forecast: a table of people with a probability column, "
            "or past days' tables."
        )
    return replace(settings, payments=settings.payments or "share")


def dispatcher_for(
    inputs: CarInputs,
    listener: Listener,
    midnight_s: Callable[[int], int] = lambda time_s: 0,
    *,
    keeps_history: bool = False,
) -> Dispatcher:
    settings, travel = inputs.settings, inputs.travel
    terms = Terms(
        inputs.rules,
        rider_delay=parsed("--rider-delay", settings.rider_delay, parse_delay),
        driver_delay=parsed("--driver-delay", settings.driver_delay, parse_delay),
        slip_s=parsed("--max-slip", settings.max_slip, parse_minutes),
        answer_s=parsed("--answer-by", settings.answer_by, parse_minutes),
    )
    expected = (
        request_of(travel, person, announcement_s(travel, person, settings.notice), terms)
        for person in (_forecast(inputs) if settings.policy == "anticipate" else ())
    )
    forecast = Forecast([request for request in expected if not request.reason], midnight_s)
    roads = Roads(travel, inputs.rules.boarding_s, keeps_history=keeps_history)
    return Dispatcher(roads, settings, terms, forecast, settings.jobs or all_cores(), listener)


def _forecast(inputs: CarInputs) -> list[Person]:
    """A row with no probability is from a past day, and each past day is as likely as the next."""
    tables = [inputs.people(path, is_forecast=True) for path in inputs.settings.forecast]
    days = {(n, p.day) for n, table in enumerate(tables) for p in table if p.probability is None}
    return [
        # A past day's ids are not today's requests.
        replace(person, id="", probability=1 / len(days)) if person.probability is None else person
        for table in tables
        for person in table
    ]


def _report(
    dispatcher: Dispatcher, requests: Sequence[Request], inputs: CarInputs
) -> CarPlanReport:
    settings, carried = inputs.settings, [request for request in requests if request.trip]
    matching = Matching(
        cars=sorted(dispatcher.cars, key=lambda car: (car.stops[0].time_s, car.driver)),
        alone={(r.id, False): r.alone for r in requests if r.cancelled_s is None},
        reasons={request.id: request.reason for request in requests},
        values={request.id: request.value for request in carried},
    )
    if has_payments := settings.payments != "none":
        matching.discounts = {request.id: request.discount for request in carried}
        matching.payments = {request.id: request.payment for request in carried}
    if settings.payments == "share":
        matching.shares = {(r.id, False): r.payment for r in carried if r.driver != r.id}
    names = ["policy", "objective", "step", "notice", "promise", "max_slip", "answer_by"]
    names += ["rider_delay", "driver_delay"]
    names += ["scenarios", "horizon"] * (settings.policy == "anticipate")
    people = [request.person for request in requests]
    used = inputs.written(names)
    if settings.policy == "anticipate":
        used["forecast"] = [fspath(path) for path in settings.forecast]
    plan = car_plan("simulate", people, matching, used, inputs.travel.street)
    for entry, request in zip(plan["people"], requests, strict=True):
        entry.update(_timings(request))
    totals = totals_of(sorted(requests, key=lambda request: request.number), {})
    plan["summary"] = cast(CarSummary, summary_of(totals, settings.co2, has_payments=has_payments))
    return plan


def _timings(request: Request) -> PersonReport:
    fields = {"announced_s": request.person.announced_s, "cancelled_s": request.cancelled_s}
    fields |= {"decide_by_s": request.person.decide_by_s}
    if request.trip:
        fields |= {"delay_s": delay_s(request), "promised_s": request.promised_s}
        fields |= {"settled_s": request.settled_s}
    told: dict[str, float | None] = {}
    if request.trip and request.driver != request.id:
        told = {"wait_s": wait_s(request), "promised_pickup_s": request.first_pickup_s}
        told |= {"price": request.price}
    return cast(PersonReport, {k: v for k, v in {**fields, **told}.items() if v is not None})
