"""Checks each guest against their own best way, which is found again with the checker's search."""

from collections.abc import Iterator
from math import fsum

from ..model.documents.event_reports import AloneReport
from ..model.people.cars import DOORSTEP_M, walk_s
from .alone import best_alone
from .car_rules import most_s
from .event_ground import FIGURE, PENNY, SLACK_S, Fault, Going, Ground, goings, seconds
from .event_ways import wait_of

_NO_WORSE, _SERVED = "Not much worse off", "Stranded only with no way"
_SURE_S = 2 * 3600  # a journey that is no longer has no change that the plan may refuse as too long


class AloneChecker:
    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        self._drivers = {guest["id"] for guest in ground.plan["people"] if guest["car"]}
        for going in goings(ground.plan):
            if not going.event or self._by_car_s(going) > _window_s(going):
                self._drivers.discard(going.guest["id"])

    def faults(self, going: Going) -> Iterator[Fault]:
        own = self._planned(going) if going.way["legs"] else self._stranded(going)
        for name, what in (*self._claimed(going), *own):
            yield name, going.guest["id"], f"on the way {going.direction}, {what}"

    def _claimed(self, going: Going) -> Iterator[tuple[str, str]]:
        """Their own way must not be made out to be worse than it is."""
        alone = going.way["alone"]
        if alone and alone["means"] == "walk":
            return
        if going.guest["id"] in self._drivers:
            drive_s = self._by_car_s(going)
            if not alone or (
                alone["duration_s"] > drive_s + SLACK_S and not going.guest["step_free"]
            ):
                yield FIGURE, f"alone they could drive, in {drive_s} s"
        elif found := self._by_transit(going):
            duration_s, effort_s = found
            if not alone or alone["duration_s"] + alone.get("wait_s", 0) / 2 > effort_s + SLACK_S:
                yield FIGURE, f"alone they could take public transport, in {duration_s} s"

    def _stranded(self, going: Going) -> Iterator[tuple[str, str]]:
        guest, ground = going.guest, self._ground
        if going.way["alone"] and (guest["id"] in self._drivers or not guest.get("must_drive")):
            yield _SERVED, "they are stranded, though they have a way of their own"
        walks_m = [ground.kerb(end)[1] for end in (going.start, going.end)]
        is_bound = _window_s(going) < float("inf") or guest["step_free"] or guest.get("must_drive")
        if is_bound or max(walks_m) > guest["max_walk"]:
            return
        boarding_s, direct = ground.minutes_s("boarding"), ground.drive(going.start, going.end)
        for car in ground.plan["cars"]:
            driver = ground.people.get(car["driver"] or "")
            way = driver[going.direction] if driver else None
            if not (driver and way) or car["riders"] or car["direction"] != going.direction:
                continue
            if (way["earliest"], way["latest"], way.get("means")) != (
                going.way["earliest"],
                going.way["latest"],
                ["drive"],
            ):
                continue
            start, end = (car["stops"][n]["place"] for n in (0, -1))
            taken_s = ground.drive(start, going.start).seconds + direct.seconds + 2 * boarding_s
            taken_s += ground.drive(going.end, end).seconds
            limit = driver.get("max_detour", ground.settings["max_detour"])
            if (
                guest["passengers"] <= driver["seats"]
                and taken_s < most_s(limit, ground.drive(start, end).seconds)
                and direct.seconds <= most_s(ground.settings["max_ride"], direct.seconds)
                and 2 * boarding_s <= min(map(ground.minutes_s, ("slack", "max_wait")))
            ):
                yield _SERVED, f"they are stranded, though {driver['id']} could take them"
                return

    def _planned(self, going: Going) -> Iterator[tuple[str, str]]:
        """A car's limits are the only ones for a driver, and for a rider who would drive."""
        way, settings = going.way, self._ground.settings
        if not (alone := way["alone"]):
            return
        allowed_s = max(self._ground.minutes_s("slack"), alone.get("wait_s", 0))
        if (wait_s := wait_of(going)) > allowed_s + SLACK_S:
            yield _NO_WORSE, f"they wait {wait_s} s at the venue, and need wait only {allowed_s}"
        if _is_free(going, alone):
            return
        taken_s = seconds(way["legs"][-1]["arrives"]) - seconds(way["legs"][0]["departs"])
        if taken_s > most_s(settings["max_delay"], alone["duration_s"]) + SLACK_S:
            yield _NO_WORSE, f"they take {taken_s} s, and alone {alone['duration_s']}"
        guest = going.guest
        paid = fsum(
            p["amount"] or 0 for p in guest["payments"] if p["direction"] == going.direction
        )
        if alone["cost"] is not None:
            extra = settings["max_extra"] * guest["passengers"]
            if paid > alone["cost"] + extra + (PENNY if settings["fare_model"]["decimals"] else 1):
                yield _NO_WORSE, f"they pay {paid:.2f}, and alone {alone['cost']:.2f}"

    def _by_car_s(self, going: Going) -> int:
        walks_m = (self._ground.kerb(end)[1] for end in (going.start, going.end))
        walks_s = sum(walk_s(metres) for metres in walks_m if metres > DOORSTEP_M)
        return self._ground.drive(going.start, going.end).seconds + walks_s

    def _by_transit(self, going: Going) -> tuple[int, float] | None:
        """The duration of the last way there or the first home; and with its changes and wait."""
        ground, timetable = self._ground, self._ground.timetable(going)
        traveller = timetable.traveller(going.guest, going.start, going.end) if timetable else None
        if not (timetable and traveller) or timetable.network.is_one_place(*traveller[1:3]):
            return None
        event_s, change_s = (
            timetable.itineraries.seconds(going.event),
            ground.minutes_s("change_penalty"),
        )
        span_s = int(min(_SURE_S + ground.minutes_s("max_wait"), _window_s(going)))
        is_out = going.direction == "out"
        traveller = traveller._replace(
            earliest_s=None if is_out else event_s,
            latest_s=event_s if is_out else None,
            slack_s=0,
            change_penalty_s=change_s,
        )
        period = (event_s - span_s, event_s) if is_out else (event_s, event_s + span_s)
        period = (
            period[0],
            timetable.network.with_margin(traveller._replace(latest_s=period[1])).deadline_s,
        )
        network = timetable.network.suited_to(traveller.needs)
        found = best_alone(
            network, timetable.events(network), timetable.tariff.weight_s, traveller, period
        )
        if not found or not period[0] <= found.best.leaves_s <= found.best.arrives_s <= period[1]:
            return None
        best = found.best
        wait_s = event_s - best.arrives_s if is_out else best.leaves_s - event_s
        if wait_s > ground.minutes_s("max_wait") or best.duration_s > _SURE_S:
            return None
        return best.duration_s, best.duration_s + change_s * best.changes + wait_s / 2


def _is_free(going: Going, alone: AloneReport) -> bool:
    moving = [leg for leg in going.way["legs"] if leg["mode"] != "walk"]
    if [leg["mode"] for leg in moving] != ["car"]:
        return False
    return alone["means"] == "drive" or moving[0].get("driver") == going.guest["id"]


def _window_s(going: Going) -> float:
    earliest, latest = going.way["earliest"], going.way["latest"]
    return seconds(latest) - seconds(earliest) if earliest and latest else float("inf")
