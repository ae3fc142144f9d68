"""The cars and taxis of an event's document, with the legs and the payments of those in them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from math import floor, fsum

import polyline

from ..carpool.payments import share_of
from ..model.documents.event_reports import (
    EventCarReport,
    EventLegReport,
    EventStopReport,
    PaymentReport,
)
from ..model.documents.reports import Company, PlaceReport
from ..model.journeys import Ticket
from ..model.money import rounded
from ..model.travel import as_points
from .driving import Driving
from .passages import Call, Part, Passage, Run, Site
from .terms import Terms


def time_text(passage: Passage, time_s: int) -> str:
    return passage.day.clock.local(time_s, passage.day.timezone).isoformat()


class Cars:
    def __init__(self, runs: Sequence[Run], driving: Driving, terms: Terms, decimals: int) -> None:
        self._driving, self._terms, self._decimals = driving, terms, decimals
        self._line = cache(lambda *ends: driving.travel.route(*ends).points.tolist())
        self._is_mapped = cache(lambda point: bool(driving.travel.covers(as_points(point))[0]))
        self.legs: dict[tuple[Passage, Part], list[EventLegReport]] = {}
        self.payments: dict[Passage, list[PaymentReport]] = defaultdict(list)

        def order(run: Run) -> tuple[object, ...]:
            passage = run.calls[0].way.passage
            return passage.is_back, run.is_taxi, passage.guest.id.casefold(), run.calls[0].time_s

        self.reports = [self._car(n, run) for n, run in enumerate(sorted(runs, key=order), start=1)]

    def _car(self, number: int, run: Run) -> EventCarReport:
        first, settings = run.calls[0].way.passage, self._terms.settings
        spans = {call.way.passage: [n] for n, call in enumerate(run.calls) if not call.is_end}
        for place, call in enumerate(run.calls):
            spans[call.way.passage] += [place] * call.is_end
        metres = self._metres(run.calls)
        price = (
            self._terms.taxi_price(metres) if run.is_taxi else settings.fuel_cost * metres / 1000
        )
        heads = sum(passage.guest.passengers for passage in spans)
        report: EventCarReport = {
            "id": number,
            "mode": "taxi" if run.is_taxi else "car",
            "direction": first.direction,
            "driver": None if run.is_taxi else first.guest.id,
            "seats": max(settings.taxi_seats, heads) if run.is_taxi else first.guest.seats,
            "riders": [each.guest.id for each in spans if run.is_taxi or each is not first],
            "km": round(metres / 1000, 3),
            "cost": rounded(price, self._decimals),
            "stops": self._stops(run),
            "shape": self._shape(run.calls),
        }
        if run.is_taxi:
            report["booked_by"] = first.guest.id
        for passage, (start, end) in spans.items():
            leg = self._leg(report, run.calls[start : end + 1])
            leg["with"] = self._company(run, passage, spans)
            self.legs[passage, run.calls[start].part] = list(
                self._with_walks(leg, run.calls[start], run.calls[end])
            )
        self._pay(report, {each: run.calls[span[0]].part for each, span in spans.items()}, metres)
        return report

    def _pay(self, car: EventCarReport, parts: dict[Passage, Part], metres: float) -> None:
        first, *riders = parts
        if car["mode"] == "taxi":
            heads = [passage for passage in parts for _ in range(passage.guest.passengers)]
            shares = Ticket(tuple(range(len(heads))), (), car["cost"], True, self._decimals).shares
            amounts = {
                each: fsum(share for head, share in zip(heads, shares, strict=True) if head is each)
                for each in parts
            }
        else:
            total_m, unit = fsum(part.direct.metres for part in parts.values()), 10**self._decimals
            amounts = {
                each: floor(unit * share + 1e-6) / unit
                for each in riders
                for share in [
                    share_of(parts[each].direct.metres, total_m, metres, self._terms.rate)
                ]
            }
        for passage, amount in amounts.items():
            self.payments[passage].append({
                "direction": passage.direction,
                "what": "taxi" if car["mode"] == "taxi" else "lift",
                "amount": rounded(amount, self._decimals),
                "to": None if passage is first else first.guest.id,
                "car": car["id"],
            })  # fmt: skip

    def _stops(self, run: Run) -> list[EventStopReport]:
        stops: list[EventStopReport] = []
        for call in run.calls:
            passage, place = call.way.passage, self._place(call)
            time, is_driver = time_text(passage, call.time_s), call.part.role == "drive"
            is_new = not stops or (stops[-1]["place"], stops[-1]["time"]) != (place, time)
            if is_new or (call is run.calls[-1] and len(stops) == 1):
                stops.append({"place": place, "time": time, "pick_up": [], "drop_off": []})
                if street := self._driving.street_of(call.site):
                    stops[-1]["street"] = street
            if not is_driver:
                (stops[-1]["drop_off"] if call.is_end else stops[-1]["pick_up"]).append(
                    passage.guest.id
                )
            elif call.way.stretch and call.is_end != passage.is_back:
                stops[-1]["parking"] = "collect" if passage.is_back else "park"
        return stops

    def _leg(self, car: EventCarReport, calls: Sequence[Call]) -> EventLegReport:
        passage = calls[0].way.passage
        leg: EventLegReport = {
            "mode": car["mode"],
            "line": None,
            "trip": None,
            "from": self._place(calls[0]),
            "to": self._place(calls[-1]),
            "departs": time_text(passage, calls[0].time_s),
            "arrives": time_text(passage, calls[-1].time_s),
            "with": [],
            "shape": self._shape(calls),
            "distance_m": round(self._metres(calls)),
            "car": car["id"],
        }
        if car["driver"] is not None:
            leg["driver"] = car["driver"]
        if not all(self._is_mapped(call.site.point) for call in calls):
            leg["straight"] = True
        return leg

    def _company(self, run: Run, own: Passage, spans: dict[Passage, list[int]]) -> list[Company]:
        found: dict[tuple[str, ...], Company] = {}
        for other, span in spans.items():
            start, end = max(span[0], spans[own][0]), min(span[1], spans[own][1])
            if other is not own and start < end:
                first, last = run.calls[start], run.calls[end]
                times = time_text(own, first.time_s), time_text(own, last.time_s)
                one, two = self._place(first), self._place(last)
                company: Company = {
                    "ids": [],
                    "from": one["id"],
                    "to": two["id"],
                    "from_name": one["name"],
                    "to_name": two["name"],
                    "departs": times[0],
                    "arrives": times[1],
                }
                found.setdefault((one["id"], two["id"], *times), company)["ids"].append(
                    other.guest.id
                )
        return list(found.values())

    def _with_walks(self, leg: EventLegReport, first: Call, last: Call) -> Iterator[EventLegReport]:
        passage, walk_s = first.way.passage, self._driving.walk_s
        if seconds := walk_s(first.site, passage):
            yield self._walk(first, first.site.place, leg["from"], first.time_s - seconds, seconds)
        yield leg
        if seconds := walk_s(last.site, passage):
            out_s = last.time_s + self._terms.boarding_s * (last.part.role == "ride")
            yield self._walk(last, leg["to"], last.site.place, out_s, seconds)

    def _walk(
        self, call: Call, start: PlaceReport, end: PlaceReport, leaves_s: int, seconds: int
    ) -> EventLegReport:
        passage, ends = call.way.passage, (call.site.point, self._driving.kerb(call.site))
        points = self._driving.travel.walk(*ends, passage.guest.step_free).points.tolist()
        return {
            "mode": "walk",
            "line": None,
            "trip": None,
            "from": start,
            "to": end,
            "departs": time_text(passage, leaves_s),
            "arrives": time_text(passage, leaves_s + seconds),
            "with": [],
            "shape": polyline.encode((points or list(ends))[:: -1 if call.is_end else 1]),
            "distance_m": round(self._driving.measured_m(call.site, passage)),
        }

    def _place(self, call: Call) -> PlaceReport:
        """The site itself, unless its kerb is a walk away."""
        site: Site = call.site
        if not self._driving.walk_s(site, call.way.passage):
            return site.place
        (lat, lon), street = self._driving.kerb(site), self._driving.street_of(site)
        name = street or "The roadside"
        return {"id": site.place["id"], "name": name, "lat": lat, "lon": lon, "kind": "kerb"}

    def _metres(self, calls: Sequence[Call]) -> float:
        return fsum(self._driving.drive(a.site, b.site).metres for a, b in pairwise(calls))

    def _shape(self, calls: Sequence[Call]) -> str:
        kerbs = [self._driving.kerb(call.site) for call in calls]
        lines = (self._line(*ends) for ends in pairwise(kerbs) if ends[0] != ends[1])
        return str(polyline.encode([point for line in lines for point in line] or kerbs[:2]))
