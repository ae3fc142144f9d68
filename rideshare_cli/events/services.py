"""The public transport of an event's document: legs, who is on which service, and tickets."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from math import ceil, fsum, isnan

import polyline

from ..model.documents.event_reports import (
    BoardingReport,
    EventLegReport,
    EventTicketReport,
    GuestReport,
    PaymentReport,
    ServiceReport,
)
from ..model.documents.reports import Company
from ..model.journeys import Ride, Walk
from ..model.money import rounded
from ..model.partial_map import PartialMap
from ..model.people.cars import Point
from ..model.timetable.network import Network
from ..model.timetable.stops import walking_s
from ..output.plan.report import Writer
from .cars import time_text
from .passages import Passage, Stretch, Way
from .tickets import Purchase
from .ways import NO_STOP


class Services:
    def __init__(
        self,
        chosen: Mapping[Passage, Way],
        purchases: Sequence[Purchase],
        travel: PartialMap,
        decimals: int,
    ) -> None:
        self._chosen, self._decimals = chosen, decimals
        self._writer, self._walk = cache(Writer), cache(travel.walk)
        self.payments: dict[Passage, list[PaymentReport]] = defaultdict(list)
        #: Those whom each travels with on purpose: who share a ticket, or are companions.
        self._mates: dict[Passage, dict[Passage, None]] = defaultdict(dict)
        parties = defaultdict(list)
        for passage in chosen:
            if passage.guest.party:
                parties[passage.guest.party, passage.day, passage.is_back].append(passage)
        for members in (*parties.values(), *(list(each.shares) for each in purchases)):
            for member in members:
                self._mates[member] |= {other: None for other in members if other is not member}
        order = {passage: place for place, passage in enumerate(chosen)}
        ordered = sorted(
            purchases, key=lambda each: [(p.is_back, order[p]) for p in each.shares][:1]
        )
        self.tickets = [self._ticket(number, each) for number, each in enumerate(ordered, start=1)]

    def legs(self, passage: Passage, stretch: Stretch) -> Iterator[EventLegReport]:
        for leg in stretch.journey.legs:
            report: EventLegReport
            if leg.from_stop == NO_STOP:
                start, end = passage.in_order(passage.home.place, passage.venue.place)
                report = {
                    "mode": "walk",
                    "line": None,
                    "trip": None,
                    "from": start,
                    "to": end,
                    "departs": time_text(passage, leg.departs_s),
                    "arrives": time_text(passage, leg.arrives_s),
                    "with": [],
                }
            else:
                report = {**self._writer(_network(passage)).alone(leg)}  # type: ignore[typeddict-item]
            if isinstance(leg, Ride):
                report["with"] = self._company(passage, leg)
                network = _network(passage)
                vehicle = network.day.vehicles[network.calls.vehicle[leg.board]]
                report["run_starts"] = time_text(passage, vehicle.start_s)
            elif report["mode"] == "walk":
                self._draw(passage, leg, report)
            yield report

    def _draw(self, passage: Passage, leg: Walk, report: EventLegReport) -> None:
        """Unless its time is not the street's, as by a feed's own rule."""
        ends = [(end["lat"], end["lon"]) for end in (report["from"], report["to"])]
        points = [Point(lat, lon) for lat, lon in ends if lat is not None and lon is not None]
        if len(points) == 2:
            metres, line = self._walk(*points, passage.guest.step_free)[:2]
            fits = metres <= max(passage.max_walk_m, 1) or leg.from_stop == NO_STOP
            if fits and walking_s(ceil(metres)) <= leg.arrives_s - leg.departs_s + 60 * (
                leg.from_stop == NO_STOP
            ):
                report["distance_m"], report["shape"] = ceil(metres), polyline.encode(line.tolist())

    def _company(self, passage: Passage, ride: Ride) -> list[Company]:
        found: dict[tuple[int, int], Company] = {}
        for other in self._mates[passage]:
            stretch = self._chosen[other].stretch
            for board, alight in stretch.journey.rides if stretch else ():
                first, last = max(board, ride.board), min(alight, ride.alight)
                if first < last:
                    shared = self._between(passage, first, last)
                    company: Company = {
                        "ids": [],
                        "from": shared["from"]["id"],
                        "to": shared["to"]["id"],
                        "from_name": shared["from"]["name"],
                        "to_name": shared["to"]["name"],
                        "departs": shared["departs"],
                        "arrives": shared["arrives"],
                    }
                    found.setdefault((first, last), company)["ids"].append(other.guest.id)
        return [found[key] for key in sorted(found)]

    def _between(self, passage: Passage, board: int, alight: int) -> EventLegReport:
        """Only its places and times are of use."""
        calls = (network := _network(passage)).calls
        stops = int(calls.stop[board]), int(calls.stop[alight])
        walk = Walk(*stops, int(calls.departs_s[board]), int(calls.arrives_s[alight]))
        return {**self._writer(network).alone(walk)}  # type: ignore[typeddict-item]

    def _ticket(self, number: int, purchase: Purchase) -> EventTicketReport:
        buyer = next(iter(purchase.shares))
        stretch = self._between(buyer, purchase.hops[0], purchase.hops[-1] + 1)
        is_unpriced = isnan(price := fsum(purchase.shares.values()))
        price = 0 if is_unpriced else rounded(price, self._decimals)
        ticket: EventTicketReport = {
            "id": number,
            "direction": buyer.direction,
            "kind": "group" if purchase.is_group else "single",
            "party": [passage.guest.id for passage in purchase.shares],
            "buyer": buyer.guest.id,
            "people": purchase.people,
            "from": stretch["from"],
            "to": stretch["to"],
            "departs": stretch["departs"],
            "arrives": stretch["arrives"],
            "price": price,
            "share": rounded(price / purchase.people, self._decimals),
        }
        if is_unpriced:
            ticket["unpriced"] = True
        for passage, amount in purchase.shares.items():
            self.payments[passage].append({
                "direction": passage.direction,
                "what": "ticket",
                "amount": None if is_unpriced else amount,
                "to": None if passage is buyer else buyer.guest.id,
                "ticket": number,
            })  # fmt: skip
        return ticket


def services_of(people: Sequence[GuestReport]) -> list[ServiceReport]:
    services: dict[tuple[object, ...], ServiceReport] = {}
    boardings: dict[tuple[object, ...], BoardingReport] = {}
    rides = [
        (direction, leg, guest)
        for guest in people
        for direction, way in (("out", guest["out"]), ("back", guest["back"]))
        for leg in (way["legs"] if way else ())
        if leg["trip"] is not None
    ]
    for direction, leg, guest in sorted(rides, key=lambda r: (r[0] == "back", r[1]["departs"])):
        key = direction, leg["line"], leg["trip"], leg.get("run_starts")
        own = services.setdefault(key, {
            "direction": "back" if direction == "back" else "out",
            "mode": leg["mode"],
            "line": leg["line"],
            "trip": leg["trip"],
            "headsign": leg.get("headsign", ""),
            "people": 0,
            "boardings": [],
        })  # fmt: skip
        own["people"] += guest["passengers"]
        if (stretch := (*key, leg["from"]["id"], leg["departs"], leg["to"]["id"])) not in boardings:
            boardings[stretch] = {
                "ids": [],
                "on": leg["from"],
                "off": leg["to"],
                "departs": leg["departs"],
                "arrives": leg["arrives"],
            }
            own["boardings"].append(boardings[stretch])
        boardings[stretch]["ids"].append(guest["id"])
    return list(services.values())


def _network(passage: Passage) -> Network:
    assert passage.day.service
    return passage.day.service.searches.network
