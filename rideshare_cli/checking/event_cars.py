"""Checks an event's cars and taxis, against the roads and against the legs of those in them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import fsum

from ..model.documents.event_reports import EventCarReport, EventStopReport
from ..model.people.cars import DOORSTEP_M
from .car_rules import most_s
from .event_ground import FIGURE, SLACK_M, SLACK_S, Fault, Ground, goings, point_of, seconds

_DRIVEN, _SEATS, _LIMITS = "A car that can be driven", "A seat for each", "The limits of cars"
_COLLECTED = "Whoever drives out drives home"
Ends = tuple[EventStopReport, EventStopReport]


def ends_in(car: EventCarReport) -> dict[str, Ends]:
    """Where each gets in and out, the driver first; only of those who do both, in that order."""
    stops, got_in = car["stops"], dict[str, EventStopReport]()
    found = {} if car["driver"] is None else {car["driver"]: (stops[0], stops[-1])}
    for stop in stops:
        got_in |= dict.fromkeys(stop["pick_up"], stop)
        found |= {who: (got_in[who], stop) for who in stop["drop_off"] if who in got_in}
    return found


def car_faults(ground: Ground) -> Iterator[Fault]:
    legs = defaultdict(list)
    for going in goings(ground.plan):
        for leg in (leg for leg in going.way["legs"] if leg["mode"] == "car" or "car" in leg):
            written = going.direction, leg["mode"], leg.get("driver")
            times = (point_of(leg["from"]), leg["departs"]), (point_of(leg["to"]), leg["arrives"])
            legs[leg.get("car"), going.guest["id"]].append((*written, *times))
    for car in ground.plan["cars"]:
        owner, ends = car["driver"] or car.get("booked_by"), ends_in(car)
        faults = _disorder(ground, car) or _faults(ground, car)
        yield from ((name, owner, f"in car {car['id']}, {what}") for name, what in faults)
        for who, stops in ends.items():
            calls = [(point_of(stop["place"]), stop["time"]) for stop in stops]
            if legs.pop((car["id"], who), []) != [
                (car["direction"], car["mode"], car["driver"], *calls)
            ]:
                yield _DRIVEN, who, f"their legs do not match the stops of car {car['id']}"
    yield from ((_DRIVEN, who, f"car {number} does not carry them") for number, who in legs)
    yield from _parking(ground)


def _disorder(ground: Ground, car: EventCarReport) -> list[tuple[str, str]]:
    riders = Counter(car["riders"])
    moves = [
        Counter(who for stop in car["stops"] for who in stop[side])
        for side in ("pick_up", "drop_off")
    ]
    if not ends_in(car).keys() <= ground.people.keys() or len(car["stops"]) < 2:
        return [(_DRIVEN, "someone is no guest, or there is only one stop")]
    if moves != [riders, riders] or not riders.keys() <= ends_in(car).keys() - {car["driver"]}:
        return [(_DRIVEN, "not every rider gets in and then out")]
    if (car["driver"] is None) != (car["mode"] == "taxi"):
        return [(_DRIVEN, "only a taxi may lack a driver")]
    return []


def _faults(ground: Ground, car: EventCarReport) -> Iterator[tuple[str, str]]:
    settings, people, stops = ground.settings, ground.people, car["stops"]
    driver = None if car["driver"] is None else people[car["driver"]]
    boarding_s = ground.minutes_s("boarding") if driver else 0
    if not (driver["car"] if driver else settings["taxis"]):
        yield _DRIVEN, "the driver has no car" if driver else "a taxi is used without --taxis"
    # A row that is larger than a taxi takes a minibus.
    largest = max((people[who]["passengers"] for who in car["riders"]), default=0)
    seats, aboard = driver["seats"] if driver else max(settings["taxi_seats"], largest), 0
    for stop in stops:
        aboard += sum(people[who]["passengers"] for who in stop["pick_up"])
        aboard -= sum(people[who]["passengers"] for who in stop["drop_off"])
        if aboard > seats:
            yield _SEATS, f"{aboard} ride from {stop['place']['name']}, in {seats} seats"
        if ground.kerb(stop["place"])[1] > DOORSTEP_M + SLACK_M:
            yield _DRIVEN, f"a car may not stop at {stop['place']['name']}"
    drives = [ground.drive(a["place"], b["place"]) for a, b in pairwise(stops)]
    for (stop, following), drive in zip(pairwise(stops), drives, strict=True):
        needed_s = drive.seconds + boarding_s * len(stop["pick_up"] + stop["drop_off"])
        if (taken_s := seconds(following["time"]) - seconds(stop["time"])) + SLACK_S < needed_s:
            yield (
                _DRIVEN,
                f"{taken_s} s are allowed to {following['place']['name']}, not {needed_s}",
            )
    if abs((km := fsum(drive.metres for drive in drives) / 1000) - car["km"]) > 0.002 * len(stops):
        yield FIGURE, f"the distance is given as {car['km']} km, but comes to {km:.3f}"
    for who, (first, last) in ends_in(car).items() if driver else ():
        taken_s = seconds(last["time"]) - seconds(first["time"])
        direct_s = ground.drive(first["place"], last["place"]).seconds
        if who == car["driver"]:
            if (
                taken_s
                > most_s(people[who].get("max_detour", settings["max_detour"]), direct_s) + SLACK_S
            ):
                yield _LIMITS, f"the detour takes {taken_s - direct_s} s"
        elif taken_s - boarding_s > most_s(settings["max_ride"], direct_s) + SLACK_S:
            yield _LIMITS, f"{who} is aboard for {taken_s - boarding_s} s, and direct {direct_s}"


def _parking(ground: Ground) -> Iterator[Fault]:
    drives = defaultdict(list)
    for car in ground.plan["cars"]:
        drives[car["driver"], car["direction"]].append(car["stops"])
    for who, guest in ground.people.items():
        out, back = drives[who, "out"], drives[who, "back"]
        if guest.get("must_drive") and guest["out"]["legs"] and not out:
            yield _COLLECTED, who, "they must drive, and do not"
        left, collected = (
            [point_of(own[n]["place"]) for own in each] for each, n in ((out, -1), (back, 0))
        )
        if guest["back"] and (left != collected or left[1:]):
            yield _COLLECTED, who, "their car is not collected from where it was left"
        for way, end in ((guest["out"], 0), (guest["back"], -1)):
            moving = [leg for leg in (way["legs"] if way else ()) if leg["mode"] != "walk"]
            if any(leg.get("driver") == who and leg is not moving[end] for leg in moving):
                yield _COLLECTED, who, "they drive a car that does not start or end at their home"
