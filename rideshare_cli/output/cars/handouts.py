"""Each person's handout, from a car plan.

A driver is told where each rider gets in and out, but not where they walk or drive from. A rider
is told only of their own two stops, and the names of those whom they will sit with.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from ...model.documents.car_reports import CarPlanReport, CarReport, CarStopReport, PersonReport
from ...model.people.cars import DOORSTEP_M
from ..handout import Contact, Handout, Journey, Stop
from ..words import amount, listing, minutes, on_the_clock
from .money import debts
from .steps import AT_DOOR_M, Steps, members, metres_apart, own_end, street_after, way_on_foot

ROUGH_DRIVES = "Driving times are estimates, with no allowance for traffic."
STRAIGHT_DRIVES = "Drives are measured in straight lines, with no map, so allow longer."
_LEGS = {"out": "there", "return": "back"}


def car_handouts(plan: CarPlanReport) -> Iterator[Handout]:
    steps, cars = Steps(plan), defaultdict(list)
    for car in sorted(plan["cars"], key=lambda car: car["leg"] == "return"):
        for who in members(car):
            cars[who].append(car)
    settings = plan["settings"]
    is_straight = settings.get("travel", settings["roads"] or "straight-lines") == "straight-lines"
    for person in plan["people"]:
        who, own = person["id"], cars[person["id"]]
        warnings = _warnings(person, own)
        yield Handout(
            id=who,
            title="Your shared car" if own else "Car sharing",
            email=person.get("email", ""),
            warnings=warnings,
            summary=[] if own or warnings else _alone(person),
            journeys=[car_journey(steps, car, who) for car in own],
            payments=_payments(person, own, settings.get("currency", "")),
            contacts=car_contacts(steps, own, who),
            notes=[ROUGH_DRIVES, *[STRAIGHT_DRIVES] * is_straight] if own else [],
        )


def car_journey(steps: Steps, car: CarReport, who: str, day: date | None = None) -> Journey:
    """One car's tour, as the driver or one of the riders is told it."""
    person, drives = steps.people[who], who == car["driver"]
    first, last = (stop for stop in car["stops"] if stop["person"] == who)
    way = f" {_LEGS[car['leg']]}" * ("back" in person)
    leaves_s, arrives_s = first["time_s"] - first["access_s"], last["time_s"] + last["access_s"]
    stops = _drivers_stops(steps, car) if drives else _riders_stops(steps, car, first, last)
    if first["access_m"] >= AT_DOOR_M:
        stops.insert(0, _access(steps, car, first, leaves_s, _own_place(person, car, first)))
    if last["access_m"] >= AT_DOOR_M:
        onward = _access(steps, car, last, last["time_s"], stops[-1].place)
        stops[-1] = onward._replace(
            directions=[*stops[-1].directions, *onward.directions], position=stops[-1].position
        )
        stops.append(Stop(arrives_s, _own_place(person, car, last)))
    if drives:
        title = f"Drive {listing(members(car)[1:])}{way}" if members(car)[1:] else f"Drive{way}"
        said = [f"Set out at {on_the_clock(leaves_s)}.", *_pick_ups(steps, car)]
    else:
        title = f"Lift{way} with {car['driver']}"
        place = _meeting(steps, car, first, who, in_text=True)
        said = [f"Set out at {on_the_clock(leaves_s)}."] * (first["access_s"] >= 60)
        said.append(f"{car['driver']} picks you up at {on_the_clock(first['time_s'])}, at {place}.")
    goal = person["destination"] or person["origin"]
    return Journey(
        key=f"{car['leg']} {goal['lat']:.2f},{goal['lon']:.2f}",  # the evening may be another plan
        day=day,
        title=title,
        stops=stops,
        summary=" ".join([*said, f"You arrive at {on_the_clock(arrives_s)}."]),
    )


def car_contacts(steps: Steps, cars: Sequence[CarReport], who: str) -> list[Contact]:
    """A driver's riders and a rider's drivers, where there is a way to reach them."""
    roles: dict[str, str] = {}
    for car in (car for car in cars if who in members(car)):
        drives = who == car["driver"]
        for other in members(car)[1:] if drives else [car["driver"]]:
            role = "Rides with you" if drives else "Your driver"
            roles[other] = role if roles.get(other, role) == role else "Shares your car"
    contacts = (
        Contact(other["id"], role, other.get("email", ""), other.get("phone", ""))
        for other, role in ((steps.people[name], role) for name, role in roles.items())
    )
    return [contact for contact in contacts if contact.email or contact.phone]


def _drivers_stops(steps: Steps, car: CarReport) -> list[Stop]:
    """Whoever gets in or out at one place and time makes one stop."""
    stops, driver = [], car["driver"]
    for here in _calls(car):
        own = next((stop for stop in here if stop["person"] == driver), None)
        doing = [
            f"{verb} {listing(names)}"
            for action, verb in (("dropoff", "Drop off"), ("pickup", "Pick up"))
            if (names := [_party(steps, s["person"]) for s in here if s["action"] == action])
        ]
        doing += ["Set out"] * (here[0] is car["stops"][0] and not doing)
        place = _meeting(steps, car, own or here[0], driver)
        stops.append(Stop(here[0]["time_s"], place, doing, None if own else _spot(steps, here[0])))
    return stops


def _calls(car: CarReport) -> list[list[CarStopReport]]:
    """Neighbours' doors stay apart, but the doors of one workplace do not."""
    calls: list[list[CarStopReport]] = []
    for stop in car["stops"]:
        reach_m = 1 if _end_word(car, stop) == "door" else DOORSTEP_M
        first = calls[-1][0] if calls else None
        if first and stop["time_s"] - first["time_s"] < 60 and metres_apart(first, stop) <= reach_m:
            calls[-1].append(stop)
        else:
            calls.append([stop])
    return calls


def _riders_stops(
    steps: Steps, car: CarReport, first: CarStopReport, last: CarStopReport
) -> list[Stop]:
    who, driver, order = first["person"], car["driver"], car["stops"]
    start, end = order.index(first), order.index(last)
    boarded = [stop["person"] for stop in order[:end] if stop["action"] == "pickup"]
    gone = {stop["person"] for stop in order[:start] if stop["action"] == "dropoff"}
    others = [other for other in boarded if other != who and other not in gone]
    doing = [f"{driver} picks you up", *[f"Also in the car: {listing(others)}"] * bool(others)]
    spots = [None if _is_at_door(stop) else _spot(steps, stop) for stop in (first, last)]
    return [
        Stop(first["time_s"], _meeting(steps, car, first, who), doing, spots[0]),
        Stop(
            last["time_s"], _meeting(steps, car, last, who), [f"{driver} drops you off"], spots[1]
        ),
    ]


def _pick_ups(steps: Steps, car: CarReport) -> Iterator[str]:
    for stop in (stop for stop in car["stops"] if stop["action"] == "pickup"):
        place = _meeting(steps, car, stop, car["driver"], in_text=True)
        who, time = _party(steps, stop["person"]), on_the_clock(stop["time_s"])
        yield f"Pick up {who} at {time}, at {place}."


def _party(steps: Steps, who: str) -> str:
    people = steps.people[who].get("passengers", 1)
    return who + f" (party of {people})" * (people > 1)


def _is_at_door(stop: CarStopReport) -> bool:
    return "lot" not in stop and stop["access_m"] < AT_DOOR_M


def _spot(steps: Steps, stop: CarStopReport) -> tuple[float, float] | None:
    return (stop["lat"], stop["lon"]) if steps.has_positions else None


def _meeting(
    steps: Steps, car: CarReport, stop: CarStopReport, reader: str, *, in_text: bool = False
) -> str:
    """Where the car stops. It is named as someone's own place only if it is there."""
    person, street = steps.people[stop["person"]], stop.get("street", "")
    name, is_own = own_end(person, car, stop)[1], stop["person"] == reader
    is_there = stop["access_m"] <= DOORSTEP_M if street else _is_at_door(stop)
    if "lot" in stop:
        place = stop["lot"]
    elif is_there and name:
        place = name + street_after(name, street)
    elif is_there and _is_at_door(stop):
        whose = ("your" if in_text else "Your") if is_own else f"{stop['person']}’s"
        place = f"{whose} {_end_word(car, stop)}" + f", on {street}" * bool(street)
    else:
        place = street or ("the meeting point" if in_text else "Meeting point")
    spot = None if is_own and _is_at_door(stop) else _spot(steps, stop)
    is_vague = not ("lot" in stop or (is_there and name))
    return place + (" ({:.5f}, {:.5f})".format(*spot) if spot and in_text and is_vague else "")


def _end_word(car: CarReport, stop: CarStopReport) -> str:
    is_start = stop["action"] in ("start", "pickup")
    if is_start == (car["leg"] == "out"):
        return "door"
    return "earlier destination" if is_start else "destination"


def _own_place(person: PersonReport, car: CarReport, stop: CarStopReport) -> str:
    return own_end(person, car, stop)[1] or f"Your {_end_word(car, stop)}"


def _access(steps: Steps, car: CarReport, stop: CarStopReport, at_s: int, place: str) -> Stop:
    """Their own way between their door and the car."""
    taken = minutes(max(stop["access_s"], 60))
    if "lot" in stop:
        far = f"{stop['access_m'] / 1000:.1f} km, {taken}"
        parks = stop["action"] in ("start", "pickup")
        return Stop(at_s, place, [f"Drive {far}, and park" if parks else f"Drive your car {far}"])
    way = f" to the {way_on_foot(steps.people[stop['person']], car, stop)}" * steps.has_positions
    return Stop(at_s, place, [f"Walk {stop['access_m']:.0f} m{way}, {taken}"], on_foot=True)


def _warnings(person: PersonReport, cars: Sequence[CarReport]) -> list[str]:
    if "cancelled_s" in person and not cars:
        return ["Your trip is cancelled."]
    drives = person.get("car", True)
    if cars:
        missing = {"out", *["return"] * ("back" in person)} - {car["leg"] for car in cars}
        instead = ", so you drive alone" * all(car["driver"] == person["id"] for car in cars)
        return [f"You have no shared car on the way {_LEGS[leg]}{instead}." for leg in missing]
    if person["role"] == "rider" or not drives:
        return ["No lift was found for you, so you will need to make your own way."]
    return []


def _alone(person: PersonReport) -> list[str]:
    if person["destination"] is None:
        return ["You have nobody to carry."]
    taken = f" It takes about {minutes(max(s, 60))}." if (s := person["solo_duration_s"]) else ""
    return [f"No shared car was found for you, so you drive on your own.{taken}"]


def _payments(person: PersonReport, cars: list[CarReport], currency: str) -> list[str]:
    who, both = person["id"], ", there and back" * (len(cars) > 1)
    if owed := debts(cars):
        mine = {pair: due for pair, due in owed.items() if who in pair and due}
        return [
            (f"Pay {money} to {driver}" if who == rider else f"{rider} pays you {money}")
            + both * all({rider, driver} <= set(members(car)) for car in cars)
            + "."
            for (rider, driver), due in mine.items()
            for money in [amount(due, currency)]
        ]
    due = round(person.get("payment", 0), 2)
    how = "Pay the organiser" if due > 0 else "The organiser pays you"
    return [f"{how} {amount(abs(due), currency)}{both}."] if due else []
