"""Carries an earlier plan's promises over to the bookings as they are now."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from ..errors import InputError
from ..model.documents.fleet_reports import FleetReport
from ..model.people.fleets import Promise, Request, Run
from .saved import promises_of, requests_of, runs_of


class Kept(NamedTuple):
    requests: list[Request]
    promises: dict[str, Promise]
    runs: list[Run]
    carried_over: list[str]  # ids of the plan's requests that a sheet of late bookings lacks
    cancelled: list[str]  # of those served, that a whole sheet lacks
    changed: list[str]  # of those whose new places or times void their promise


def kept_from(plan: FleetReport, requests: Sequence[Request]) -> Kept:
    """A sheet with at least half of the plan's bookings is the whole day. Any other adds to it."""
    before, promised = requests_of(plan), promises_of(plan)
    now = _same_bookings(before, requests)
    gone = [old for old in before if old.id not in now]
    if is_whole := 2 * len(now) >= len(before):
        fresh = {request.id: request for request in requests if request not in now.values()}
        now |= {old.id: fresh[old.id] for old in gone if old.id in fresh and not _is_numbered(old)}
    else:
        requests = [*gone, *_apart(requests, gone, {request.id for request in now.values()})]
        now |= {old.id: old for old in gone}
    olds = {old.id: old for old in before}
    held = {who: now[who].id for who in promised if who in now and _holds(olds[who], now[who])}
    runs = [
        run._replace(
            stops=[
                run.stops[0],
                *(
                    stop._replace(who=held[stop.who])
                    for stop in run.stops[1:-1]
                    if stop.who in held
                ),
                run.stops[-1],
            ]
        )
        for run in runs_of(plan)
    ]
    return Kept(
        requests=list(requests),
        promises={who: promised[old] for old, who in held.items()},
        runs=runs,
        carried_over=[] if is_whole else [old.id for old in gone],
        cancelled=[who for who in promised if who not in now],
        changed=[now[who].id for who in promised if who in now and who not in held],
    )


def _same_bookings(before: Sequence[Request], requests: Sequence[Request]) -> dict[str, Request]:
    """By their old ids. An id that was made from a row's place or a name may have moved."""
    by_id, alike = {request.id: request for request in requests}, defaultdict(list)
    same = {
        old.id: by_id.pop(old.id)
        for old in before
        if old.id in by_id and _content(by_id[old.id]) == _content(old)
    }
    for request in by_id.values():
        alike[_content(request)].append(request.id)
    for old in before:
        if old.id not in same and alike[_content(old)]:
            same[old.id] = by_id.pop(alike[_content(old)].pop(0))
    for old in before:
        new = by_id.get(old.id)
        if old.id not in same and new and _places(new) == _places(old) and not _is_numbered(old):
            same[old.id] = new
    return same


def _apart(
    requests: Sequence[Request], others: Sequence[Request], known: set[str]
) -> list[Request]:
    """Late bookings, with ids that the others do not have."""
    taken = {request.id for request in others}
    used = taken | {request.id for request in requests}
    free = (who for number in count(1) if (who := f"r{number}") not in used)
    ids: dict[str, str] = {}
    for request in (each for each in requests if each.id not in known):
        if request.return_of in ids:
            ids[request.id] = f"{ids[request.return_of]} return"
        elif request.id in taken and _is_numbered(request):
            ids[request.id] = next(free)
        elif request.id in taken:
            raise InputError(
                f"The kept plan has another trip called {request.id!r}. To add a trip, give it an "
                "id of its own. To change one, give the whole day's bookings."
            )
    return [
        replace(r, id=ids.get(r.id, r.id), return_of=ids.get(r.return_of, r.return_of))
        for r in requests
    ]


def _is_numbered(request: Request) -> bool:
    return bool(re.fullmatch(r"r\d+( return)?", request.id))


def _holds(old: Request, new: Request) -> bool:
    return _places(old) == _places(new) and _times(old) == _times(new)


def _content(request: Request) -> tuple[object, ...]:
    return request.name, _places(request), _times(request)


def _places(request: Request) -> tuple[object, ...]:
    return request.origin_name or request.origin, request.destination_name or request.destination


def _times(request: Request) -> tuple[object, ...]:
    """As they were asked for, whatever window the options made of them."""
    asked = request.asked_pickup_s, request.asked_dropoff_s
    return (request.pickup, request.dropoff) if asked == (None, None) else asked
