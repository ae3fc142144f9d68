"""Finds the limits that keep people apart, and values that would do, by trying them."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...model.people.trips import Delay, Traveller
from ...model.timetable.clock import DAY_S
from ...model.timetable.network import Network

_MINUTES = DAY_S // 60
_MORE_CHANGES = 8


class _Limit(NamedTuple):
    """It can be eased by 1 to `most` steps."""

    who: int | None  # None is everyone
    most: int
    eased: Callable[[Traveller, int], Traveller]
    name: str
    value: Callable[[Traveller], str]


def what_stops(
    travellers: Sequence[Traveller],
    solos_s: Sequence[int],
    network: Network,
    can_meet: Callable[[Sequence[Traveller]], bool],
) -> str:
    """The end of a sentence that says why people cannot ride together."""
    limits = list(_limits(travellers, solos_s, network))
    steps = [limit.most for limit in limits]

    def eased() -> list[Traveller]:
        people = list(travellers)
        for limit, amount in zip(limits, steps, strict=True):
            for place in range(len(people)) if amount else ():
                if limit.who in (None, place):
                    people[place] = limit.eased(people[place], amount)
        return people

    def will_do(number: int, amount: int) -> bool:
        before, steps[number] = steps[number], amount
        if not (met := can_meet(eased())):
            steps[number] = before
        return met

    if not can_meet(eased()):
        return "their ways do not join, at any time that day."
    needed = [number for number in range(len(limits)) if not will_do(number, 0)]
    for number in needed:
        too_little = 0
        while too_little + 1 < steps[number]:
            if not will_do(number, middle := (too_little + steps[number]) // 2):
                too_little = middle
    people, named = eased(), [limits[number] for number in needed]
    names = " and ".join(limit.name for limit in named)
    values = " and ".join(limit.value(people[limit.who or 0]) for limit in named)
    stop = "stop" if named[1:] else "stops"
    return f"{names} {stop} them. {values[0].upper()}{values[1:]} would do."


def _limits(
    travellers: Sequence[Traveller], solos_s: Sequence[int], network: Network
) -> Iterator[_Limit]:
    """Those that people would least like to ease come first."""
    for kind in (_step_free, _max_walk, _earliest, _latest, _max_changes):
        for place, each in enumerate(travellers):
            yield from kind(place, each, network)
    for place, each in enumerate(travellers):
        yield _max_delay(place, each, solos_s[place])
    if any(each.leaves_near or each.arrives_near for each in travellers):
        yield _Limit(
            None,
            _MINUTES,
            lambda own, minutes: own._replace(slack_s=(own.slack_s or 0) + 60 * minutes),
            f"--slack, {(travellers[0].slack_s or 0) / 60:g} min,",
            lambda own: f"--slack {(own.slack_s or 0) / 60:g}",
        )


def _step_free(place: int, each: Traveller, network: Network) -> Iterator[_Limit]:
    if each.step_free:
        yield _Limit(
            place,
            1,
            lambda own, _: own._replace(step_free=False),
            f"{each.id}'s step_free",
            lambda own: "a way that is not step-free",
        )


def _max_walk(place: int, each: Traveller, network: Network) -> Iterator[_Limit]:
    if each.max_walk_m is not None and each.max_walk_m < network.max_walk_m:
        yield _Limit(
            place,
            1,
            lambda own, _: own._replace(max_walk_m=None),
            f"{each.id}'s max_walk, {each.max_walk_m:g} m,",
            lambda own: f"a max_walk of {network.max_walk_m:g}",
        )


def _earliest(place: int, each: Traveller, network: Network) -> Iterator[_Limit]:
    if each.ready_s >= 60:
        yield _Limit(
            place,
            each.ready_s // 60,
            lambda own, minutes: own._replace(earliest_s=each.ready_s - 60 * minutes),
            f"{each.id}'s earliest, {network.time_at(each.origin, each.ready_s)},",
            lambda own: f"an earliest of {network.time_at(own.origin, own.ready_s)}",
        )


def _latest(place: int, each: Traveller, network: Network) -> Iterator[_Limit]:
    if each.latest_s is not None:
        latest_s = each.deadline_s + each.margin_s
        yield _Limit(
            place,
            _MINUTES,
            lambda own, minutes: own._replace(latest_s=latest_s + 60 * minutes),
            f"{each.id}'s latest, {network.time_at(each.destination, latest_s)},",
            lambda own: f"a latest of {network.time_at(own.destination, own.latest_s or 0)}",
        )


def _max_changes(place: int, each: Traveller, network: Network) -> Iterator[_Limit]:
    if each.max_changes is not None:
        name = "max_changes" if "max_changes" in each.own_limits else "--max-changes"
        yield _Limit(
            place,
            _MORE_CHANGES,
            lambda own, more: own._replace(max_changes=each.most_changes + more),
            f"{each.id}'s {name}, {each.max_changes},",
            lambda own: f"a max_changes of {own.max_changes}",
        )


def _max_delay(place: int, each: Traveller, solo_s: int) -> _Limit:
    """Someone who writes a limit has said what detour they would accept."""
    written = "max_delay" in each.own_limits
    allowed = (each.max_delay.limit_s(solo_s) - solo_s) // 60 if written else 0
    return _Limit(
        place,
        _MINUTES,
        lambda own, minutes: own._replace(
            max_delay=Delay(seconds=60 * (allowed + minutes)),
            own_limits=own.own_limits | {"max_delay"},
        ),
        f"{each.id}'s max_delay, {each.max_delay},"
        if written
        else f"a long way round for {each.id}",
        lambda own: f"a max_delay of {own.max_delay}" + f" in {each.id}'s row" * (not written),
    )
