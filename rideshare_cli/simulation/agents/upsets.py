"""What goes wrong under a running dispatcher: people do not turn up, and cars are held up.

The dispatcher moves its own cars. When one sets off, the traffic says how much longer the drive
will take, and the car is held back by that much. An absence is cancelled when it is found out.
"""

from collections.abc import Container

from ...carpool.dispatch.dispatcher import Dispatcher
from ...carpool.dispatch.vehicles import Vehicle
from ...model.people.cars import Point
from ..world.world import World


class Upsets:
    def __init__(
        self,
        world: World,
        desk: Dispatcher,
        simulated: Container[str] | None = None,
        *,
        batch: bool = True,
    ) -> None:
        """It touches only those who are `simulated`, or else everyone."""
        self._world, self._desk, self._simulated, self._is_batch = world, desk, simulated, batch
        self._unnoticed = {world.scenario.trips[number].person for number in world.no_shows}
        own = world.conditions
        self._slows = bool(own.traffic or own.headway_s or own.car_delays_s)
        self._driving: dict[str, tuple[Point, Point]] = {}  # each car's last drive to be slowed
        # A pick-up may be in the very second of its promise.
        desk.after_deciding = self._notice_absences

    def next_s(self) -> int | None:
        """At, or just after, the next thing that may set a car going or bring it to someone."""
        desk, times_s = self._desk, list[int]()
        if self._slows or self._unnoticed:
            for vehicle in (each for each in desk.state.vehicles.values() if each.ahead):
                stop_s, leaves_s = vehicle.ahead[0].time_s, vehicle.leaves_s
                times_s += [leaves_s, leaves_s + 1, stop_s, stop_s + 1]
            if waiting := desk.waiting():
                times_s += [desk.state.next_step_s + 1, *(desk.answer_s(r) + 1 for r in waiting)]
        return min((time_s for time_s in times_s if time_s > desk.state.now_s), default=None)

    def act(self) -> None:
        """Call it at each `next_s`, and after telling the dispatcher anything."""
        self._notice_absences()
        for vehicle in list(self._desk.state.vehicles.values()) if self._slows else ():
            if self._touches(vehicle.driver):
                self._slow(vehicle)

    def _touches(self, who: str) -> bool:
        return self._simulated is None or who in self._simulated

    def _notice_absences(self) -> None:
        while self._unnoticed and (who := self._missed()) is not None:
            self._unnoticed.remove(who)
            self._desk.cancel(who)
            if not self._is_batch:
                self._desk.decide()

    def _missed(self) -> str | None:
        """Someone absent who should be setting off, or getting in."""
        soon_s = self._desk.state.now_s + 1
        for vehicle in self._desk.state.vehicles.values():
            due = [vehicle.driver] if vehicle.ahead and vehicle.leaves_s <= soon_s else []
            due += [stop.person for stop in vehicle.ahead if stop.time_s <= soon_s]
            for who in due:
                if who in self._unnoticed and self._touches(who):
                    return who
        return None

    def _slow(self, vehicle: Vehicle) -> None:
        if not vehicle.ahead or vehicle.leaves_s >= self._desk.state.now_s:
            return
        ends, before = (vehicle.point, vehicle.ahead[0].point), self._driving.get(vehicle.driver)
        if ends != before:
            self._driving[vehicle.driver], clear_s = ends, self._desk.roads.seconds(*ends)
            extra_s = self._world.traffic.book(*ends, clear_s) - clear_s
            if (extra_s := extra_s + (0 if before else self._world.late_start_s())) > 0:
                self._desk.hold(vehicle, extra_s)
