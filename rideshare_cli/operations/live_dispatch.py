"""Runs the dispatcher on a stream of lines, for as long as it is left running."""

import json
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import datetime
from io import BufferedIOBase, RawIOBase
from pathlib import Path
from typing import IO, Any, cast

import msgspec

from ..carpool.dispatch.clock import STALE_S, Clock
from ..carpool.dispatch.desk import State
from ..carpool.dispatch.requests import Request
from ..carpool.dispatch.totals import summary_of, totals_of
from ..carpool.doubts import implausible_costs
from ..errors import InputError, StoreError
from ..feeds.people.requests import Message, bounded_lines, digest_of, read_message, with_pauses
from ..model.car_settings import CarSettings
from ..model.people.cars import Person
from ..model.timetable.clock import DAY_S
from ..output.cars.events import event_line
from ..store.dispatch_journal import Journal, journal_in
from . import Pathish, known_zone
from .car_inputs import CarInputs
from .dispatching import dispatch_settings, dispatcher_for

_REMEMBERED_S = 2 * DAY_S  # after a request closes
_LONGEST_GAP_S = 14 * DAY_S  # by which a request's own time may move the clock
_BEHIND_S = 300  # that a line may be without a warning
_HEARTBEAT_S = 20 * 3600  # after which the same time of day is a new line
#: Promises and prices rest on these, so they cannot change under a saved state.
_LASTING = ("speed", "boarding", "payments", "rate", "timezone")
_FAILED = b"!"  # before the digest of a line that got an error
Event = dict[str, Any]


def dispatch_cars(
    lines: Iterable[str | bytes],
    *,
    settings: CarSettings | None = None,
    batch: bool = False,
    wall_clock: bool = False,
    state: Pathish | None = None,
    db: Pathish | None = None,
) -> Iterator[Event]:
    """Events, as JSON lines of requests are read. The options are those of the command.

    With a `state`, an event counts as delivered once the next is asked for.
    """
    inputs = CarInputs(dispatch_settings(settings), db)
    with ExitStack() as stack:
        journal = None if state is None else stack.enter_context(journal_in(Path(state)))
        session = Session(inputs, journal, batch=batch, wall_clock=wall_clock)
        yield from session.run(lines)


@dataclass
class _Saved:
    options: dict[str, Any]
    clock: Clock
    state: State = field(default_factory=State)
    seq: int = 0
    first_line: bytes | None = None
    taken: int = 0  # lines


class Session:
    def __init__(
        self, inputs: CarInputs, journal: Journal | None, *, batch: bool, wall_clock: bool
    ) -> None:
        self._inputs, self._journal = inputs, journal
        self._is_batch, self._follows_wall = batch, wall_clock
        settings = inputs.settings
        options = {name: getattr(settings, name) for name in _LASTING} | inputs.travel_identity()
        self._saved, closed = (
            _Saved(options, Clock(known_zone(settings.timezone))),
            dict[str, Request](),
        )
        if journal and (body := journal.state()):
            self._saved, closed = _restored(body, journal.closed(), options)
        self._happened: list[tuple[str, int, dict[str, Any]]] = []
        self._dispatcher = dispatcher_for(
            inputs,
            lambda *event: self._happened.append(event),
            lambda time_s: self._saved.clock.midnight_s(time_s),
        )
        self._dispatcher.resume(self._saved.state, closed)
        self._repeats: int | None = 0  # lines since the start, while all have been repeats
        self._is_from_the_top = False

    def run(self, lines: Iterable[str | bytes]) -> Iterator[Event]:
        if isinstance(lines, RawIOBase | BufferedIOBase):
            lines = bounded_lines(cast(IO[bytes], lines))
        yield from self.unsent()
        for number, line in with_pauses(lines) if self._follows_wall else enumerate(lines, start=1):
            yield from self.take(number, line)
        yield from self.end()

    def unsent(self) -> Iterator[Event]:
        return self._delivered(
            list(map(json.loads, self._journal.unsent() if self._journal else ()))
        )

    def take(self, number: int, line: str | bytes) -> Iterator[Event]:
        saved, digest = self._saved, None
        if self._follows_wall:
            saved.clock.date_by(saved.state.now_s, datetime.now().astimezone())
            self._advance(int(time.time()) - (saved.clock.start or 0))
        if line.strip():
            try:
                message: Message | InputError = read_message(line, self._inputs.usual)
            except InputError as error:
                message = error
            if self._is_repeat(digest := digest_of(line), message):
                digest = None
            else:
                saved.first_line, saved.taken = saved.first_line or digest, saved.taken + 1
                fault = message if isinstance(message, InputError) else self._obey(number, message)
                if fault:
                    self._say("error", number, str(fault))
                    digest = _FAILED + digest
        return self._flush(digest) if digest or self._happened else iter(())

    def end(self) -> Iterator[Event]:
        """With a state, the day goes on: the summary is of how it would end, and nobody is told."""
        dispatcher, settings = self._dispatcher, self._inputs.settings
        if self._journal:
            dispatcher.resume(deepcopy(dispatcher.state), dict(dispatcher.closed))
        dispatcher.finish()
        if not self._journal:
            yield from self._events()
        requests = sorted(dispatcher.closed.values(), key=lambda each: each.number)
        has_payments = settings.payments != "none"
        totals = totals_of(requests, dispatcher.state.forgotten)
        yield {
            "event": "summary",
            **summary_of(totals, settings.co2, has_payments=has_payments),
            "outcomes": [_outcome(request, has_payments) for request in requests],
        }

    def _is_repeat(self, digest: bytes, message: Message | InputError) -> bool:
        """A bare time may rightly come again the next day, and a line that failed may be retried.

        So those are repeats only just after a start, while what went before is being sent again.
        """
        if not self._journal:
            return False
        seen_s, saved = self._journal.seen_s(digest), self._saved
        if self._repeats == 0:
            self._is_from_the_top = digest == saved.first_line
        is_catching_up = self._repeats is not None
        is_old = self._is_from_the_top and self._repeats is not None and self._repeats < saved.taken
        if seen_s is None:
            has_failed = self._journal.seen_s(_FAILED + digest) is not None
            is_repeat = has_failed and (is_old or bool(self._repeats))
        elif isinstance(message, Message) and (message.person or message.cancel is not None):
            is_repeat = True
        else:
            is_repeat = is_old or (is_catching_up and saved.state.now_s - seen_s < _HEARTBEAT_S)
        self._repeats = self._repeats + 1 if is_repeat and self._repeats is not None else None
        return is_repeat

    def _obey(self, number: int, message: Message) -> str:
        """Returns why it cannot."""
        saved, dispatcher, person = self._saved, self._dispatcher, message.person
        for warning in message.warnings:
            self._say("warning", number, warning)
        clock, now_s, time_s = replace(saved.clock), saved.state.now_s, saved.state.now_s
        if message.time is not None and not self._follows_wall:
            time_s = clock.reading_s(message.time, now_s)
        if person and self._knows(person.id, clock, time_s):
            return f"The id {person.id!r} is in use. Give each request its own."
        if message.cancel is not None and not self._knows(message.cancel, clock, time_s):
            return f"There is no request {message.cancel!r} to cancel. Check the id."
        try:
            person = person_in(message, self._inputs, clock, now_s, time_s)
        except InputError as error:
            return str(error)
        self._warn_of_time(number, message, clock, time_s)
        saved.clock = clock
        self._advance(time_s)
        if person:
            if doubt := implausible_costs(person, self._inputs.usual.costs):
                self._say("warning", number, doubt)
            dispatcher.add(person)
        elif message.cancel is None:
            return ""
        elif why := dispatcher.cancel(message.cancel, is_breakdown=message.is_breakdown):
            return f"{message.cancel!r} {why}, and cannot cancel."
        if not self._is_batch:
            dispatcher.decide()
        return ""

    def _knows(self, who: str, clock: Clock, time_s: int) -> bool:
        """Whether there will be such a request by a time."""
        return who in self._dispatcher.requests

    def _advance(self, time_s: int) -> None:
        self._dispatcher.advance(time_s)

    def _warn_of_time(self, number: int, message: Message, clock: Clock, time_s: int) -> None:
        now_s = self._saved.state.now_s
        now, then = (clock.stamp(each)["time"] for each in (now_s, time_s))
        if time_s < now_s - _BEHIND_S:
            self._say(
                "warning",
                number,
                f"Its time, {then}, is behind the clock, so it is taken as {now}.",
            )
        elif (
            isinstance(message.time, int)
            and message.time < DAY_S
            and time_s - now_s > STALE_S
            and clock.local(time_s).date() > clock.local(now_s).date()
        ):
            what = f"Its time, {then}, is behind the clock, at {now}, so it is the next day's."
            self._say("warning", number, f"{what} To leave no doubt, give times with their dates.")

    def _say(self, kind: str, number: int, what: str) -> None:
        self._happened.append((kind, self._saved.state.now_s, {"line": number, kind: what}))

    def _events(self) -> list[Event]:
        saved, events = self._saved, []
        for happening in self._happened:
            saved.seq += 1
            events.append(
                event_line(*happening, saved.clock.stamp, self._inputs.place_fields)
                | {"seq": saved.seq}
            )
        self._happened.clear()
        return events

    def _flush(self, digest: bytes | None) -> Iterator[Event]:
        events, saved, dispatcher = self._events(), self._saved, self._dispatcher
        fresh: list[Request] = []
        for request in reversed(dispatcher.closed.values()) if self._journal else ():
            if request.is_saved:
                break
            request.is_saved = True
            fresh.append(request)
        forgotten = dispatcher.forget(saved.state.now_s - _REMEMBERED_S)
        if self._journal:
            self._journal.commit(
                saved.state.now_s,
                digest,
                state=msgspec.msgpack.encode(saved),
                closed={each.id: msgspec.msgpack.encode(each) for each in reversed(fresh)},
                forgotten=forgotten,
                events=[(event["seq"], json.dumps(event)) for event in events],
            )
        return self._delivered(events)

    def _delivered(self, events: list[Event]) -> Iterator[Event]:
        for event in events:
            seq = event["seq"]
            yield event
            if self._journal:
                self._journal.sent(seq)


def _restored(
    body: bytes, closed: list[bytes], options: dict[str, Any]
) -> tuple[_Saved, dict[str, Request]]:
    try:
        saved = msgspec.msgpack.decode(body, type=_Saved)
        requests = [msgspec.msgpack.decode(each, type=Request) for each in closed]
    except msgspec.DecodeError as error:
        raise StoreError(f"The saved state is damaged: {error}. Give a new --state.") from None
    for name, value in options.items():
        if saved.options.get(name) != value:
            raise InputError(
                f"The saved promises were made with another --{name}"
                + (
                    f", {before}"
                    if isinstance(before := saved.options.get(name), str | float | int)
                    else ""
                )
                + ". Give the same one, or a new --state."
            )
    return saved, {request.id: request for request in requests}


def person_in(
    message: Message, inputs: CarInputs, clock: Clock, now_s: int, time_s: int
) -> Person | None:
    """With their places found and their times on the clock. `time_s` is the line's own."""
    if time_s - now_s > _LONGEST_GAP_S and (message.person or message.cancel is not None):
        raise InputError(
            f"Its time is {(time_s - now_s) // DAY_S:,} days ahead of the clock. "
            'Check the date, or first move the clock with {"time": …}.'
        )
    if not message.person:
        return None
    person = clock.placed(inputs.placed(message.person), message.instants, time_s)
    if fault := _untimely(person, clock, max(time_s, now_s)):
        raise InputError(fault)
    return person


def _untimely(person: Person, clock: Clock, now_s: int) -> str:
    if person.deadline_s < person.ready_s:
        return "The line cannot be used: latest is before earliest."
    if person.deadline_s >= now_s:
        return ""
    now, latest = (
        stamp.get("at", stamp["time"]) for stamp in map(clock.stamp, (now_s, person.deadline_s))
    )
    return (
        f"Its latest time, {latest}, is behind the clock, at {now}. For another day, give the date."
    )


def _outcome(request: Request, has_payments: bool) -> dict[str, Any]:
    driver = request.driver if request.trip else None
    role = "unmatched" if driver is None else "driver" if driver == request.id else "rider"
    paid = {"payment": request.payment} if has_payments else {}
    return {"id": request.id, "role_taken": role, "driver": driver, "value": request.value, **paid}
