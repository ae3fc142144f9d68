"""How public transport falls short for a stranded guest, and what would make up for it."""

from collections.abc import Iterator, Sequence
from math import ceil
from operator import attrgetter
from typing import NamedTuple

from ..model.journeys import Ride
from ..model.people.cars import walk_s
from ..output.words import count
from .passages import Passage, Site, Stretch
from .terms import LONGEST_WAY_S
from .ways import Ways

_FURTHEST_WALK_M = 2000  # that is suggested
_FURTHEST_SHIFT_S = 2 * 3600
_SAME_NIGHT_S = 4 * 3600
_ASKING_S = 600  # the trouble of finding a lift, beside its time
_VEHICLES = {"rail": "train", "metro": "train", "other": "service", "air": "flight"}
_near_s, _far_s = attrgetter("near_s"), attrgetter("far_s")


class Remedy(NamedTuple):
    trouble_s: float
    text: str
    ask: str = ""


def by_transit(passage: Passage, ways: Ways) -> tuple[str, list[Remedy]]:
    if not passage.day.service:
        return "No timetable has service on the day.", []
    remedies = list(_last_miles(passage, ways))
    remedies += (remedy for hub in ways.hubs[passage] for remedy in _to_hub(passage, ways, hub))
    if all_day := _all_day(passage, ways, passage.venue):
        reason, own = _timing(passage, ways, all_day, 0)
        return reason, own + remedies
    for near in () if remedies else ways.stations.last_miles(passage, all_day=True):
        ride_s = ways.by_car_s(passage, near) + ways.terms.margin_s
        if all_day := _all_day(passage, ways, near):
            reason, own = _timing(passage, ways, all_day, ride_s)
            ride = f" That is with a lift or a taxi to or from {near.place['name']}."
            return reason, [each._replace(text=each.text + ride) for each in own]
    return _out_of_reach(passage), remedies


def longer_walk(passage: Passage, metres: float) -> str:
    option = "--max-walk" if passage.guest.max_walk_m is None else "their max_walk"
    return f"{option} {100 * ceil(metres / 100)}"


def _out_of_reach(passage: Passage) -> str:
    assert passage.day.service
    traveller = passage.traveller(passage.home, passage.venue)
    network = passage.day.service.searches.network.suited_to(traveller.needs)
    for site, name in ((passage.home, "their home"), (passage.venue, "the venue")):
        boarding = site.station == traveller.origin
        if not len(network.calls_within_a_walk(site.station, boarding=boarding)[0]):
            stop = "step-free stop" if traveller.step_free else "stop with service"
            return f"No {stop} is within a walk of {passage.max_walk_m:,.0f} m of {name}."
    limits = ["no steps"] * traveller.step_free
    if passage.max_changes is not None:
        limits.append(f"at most {count(passage.max_changes, 'change')}")
    within = f" with {' and '.join(limits)}" * bool(limits)
    return f"No public transport joins their home to the venue{within}, near the time."


def _all_day(passage: Passage, ways: Ways, near: Site) -> list[Stretch]:
    """Those that nearly fit, or else any."""
    for reach_s in (_FURTHEST_SHIFT_S, LONGEST_WAY_S):
        most_s = ways.terms.max_wait_s + reach_s
        found = ways.transit.stretches(passage, passage.home, near, -reach_s, most_s)
        if any(own.near_s < 0 for own in found):
            break
    return found


def _timing(
    passage: Passage, ways: Ways, stretches: Sequence[Stretch], ride_s: int
) -> tuple[str, list[Remedy]]:
    """There are services, but at other times. `ride_s` joins them to the venue."""
    wait_s = ways.terms.max_wait_s
    stretches = [own._replace(near_s=own.near_s - ride_s) for own in stretches]
    if fitting := [own for own in stretches if 0 <= own.near_s <= wait_s]:
        if (far_s := min(map(_far_s, fitting))) <= passage.most_s:
            return _out_of_reach(passage), []
        time, short_s = _time(passage, far_s), far_s - passage.most_s
        if passage.is_back:
            remedy = Remedy(short_s, f"Being home by {time} would do.")
            return f"By public transport they cannot be home before {time}.", [remedy]
        remedy = Remedy(short_s, f"Setting out at {time} would do.")
        return f"By public transport they would have to set out at {time}.", [remedy]
    stretches = [own for own in stretches if own.far_s <= passage.most_s] or stretches
    missed = max((own for own in stretches if own.near_s < 0), key=_near_s, default=None)
    spare = min((own for own in stretches if own.near_s > wait_s), key=_near_s, default=None)
    spare = None if missed and spare and spare.near_s > _SAME_NIGHT_S else spare
    facts, remedies = [], []
    if missed:
        (vehicle, time), shift = _first(passage, missed), count(ceil(-missed.near_s / 60), "minute")
        the = "A" if spare else "The last" if passage.is_back else "The first"
        if passage.is_back:
            facts.append(f"{the} {vehicle} leaves at {time}")
            remedies.append(Remedy(-missed.near_s, f"Ending {shift} sooner would do."))
        else:
            facts.append(f"{the} {vehicle} gets them there at {_time(passage, missed.near_s)}")
            remedies.append(Remedy(-missed.near_s, f"Starting {shift} later would do."))
    if spare:
        (vehicle, time), minutes = _first(passage, spare), ceil(spare.near_s / 60)
        if passage.is_back:
            facts.append(f"{'the next' if missed else f'The next {vehicle} is'} not until {time}")
        else:
            one = "the one before" if missed else f"The last {vehicle} in time gets them there"
            facts.append(f"{one} at {_time(passage, spare.near_s)}")
        text = f"A wait of {minutes} minutes at the venue would do: --max-wait {minutes}."
        remedies.append(Remedy(spare.near_s - wait_s, text))
    near = [remedy for remedy in remedies if remedy.trouble_s <= _FURTHEST_SHIFT_S]
    # Nobody need be asked for these, so they come before most lifts.
    return f"{', and '.join(facts)}.", [own._replace(trouble_s=own.trouble_s / 4) for own in near]


def _last_miles(passage: Passage, ways: Ways) -> Iterator[Remedy]:
    for stretch in ways.to_last_miles(passage, passage.home):
        if (way := ways.around(stretch, passage, None, "taxi")) and way.near:
            start, end = passage.in_order(stretch.near.place["name"], "the venue")
            time = _time(passage, passage.away_s(way.near.ideal_s))
            text = f"Needs a lift from {start} to {end} at {time}, or a shared taxi: --taxis."
            text += _or_walk(passage, ways, stretch.near, passage.venue, stretch.near_s)
            yield Remedy(_ASKING_S + way.near.direct.seconds + way.weight, text)


def _to_hub(passage: Passage, ways: Ways, hub: Site) -> Iterator[Remedy]:
    drive_s = ways.by_car_s(passage, passage.home, hub)
    stretch = min(ways.direct(passage, hub), key=_far_s, default=None)
    if stretch and stretch.far_s + drive_s <= passage.most_s:
        name, time = hub.place["name"], _time(passage, stretch.far_s)
        lift = f"home from {name} at {time}" if passage.is_back else f"to {name} by {time}"
        walk = _or_walk(passage, ways, passage.home, hub, passage.most_s - stretch.far_s)
        yield Remedy(_ASKING_S + drive_s, f"Needs a lift {lift}.{walk}")


def _or_walk(passage: Passage, ways: Ways, far: Site, near: Site, within_s: int) -> str:
    ends = passage.in_order(far.point, near.point)
    metres = ways.driving.travel.walk(*ends, passage.guest.step_free).metres
    if not passage.max_walk_m < metres <= _FURTHEST_WALK_M or walk_s(metres) > within_s:
        return ""
    # A stop may be some way from its station's middle.
    return f" Or they could walk the {metres:,.0f} m: {longer_walk(passage, metres + 50)}."


def _time(passage: Passage, away_s: int) -> str:
    day = passage.day
    local, event = (day.clock.local(s, day.timezone) for s in (passage.at(away_s), passage.event_s))
    is_another_day = local.date() != event.date() and abs(away_s) > _SAME_NIGHT_S
    return f"{local:%H:%M}" + f" on {local:%A}" * is_another_day


def _first(passage: Passage, stretch: Stretch) -> tuple[str, str]:
    """What the first vehicle is, and when it leaves."""
    assert passage.day.service
    network = passage.day.service.searches.network
    ride = next(leg for leg in stretch.journey.legs if isinstance(leg, Ride))
    mode = network.day.vehicles[network.calls.vehicle[ride.board]].line.mode
    return _VEHICLES.get(mode, mode), _time(passage, passage.away_s(ride.departs_s))
