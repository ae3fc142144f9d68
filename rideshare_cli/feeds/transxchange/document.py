"""One TransXChange file as plain records, with its references not yet followed."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from lxml import etree

from ...errors import InputError
from ...model.timetable.feed import FeedStop, Note, StopArea
from .. import naptan
from ..files.files import File
from ..files.markup import Element, children, find, find_all, find_text, local_name, records, text
from . import times
from .profiles import Organisation, Profile, parse_organisation, parse_profile

#: What can change a journey but is not read, and what follows from that.
_NOT_READ = {
    "Block": "a bus that goes on as another journey is a change, unless an interchange says not",
    "ExcursionOrTour": "a tour is planned as an ordinary service",
    "Frequency with no end or interval": "only its first departure runs",
    "HailAndRide": "passengers board only at listed stops",
    "JourneyPatternInterchange": "only interchanges between named journeys count",
    "Note": "a condition given only in words is not kept",
    "SchoolOrWorks": "a school or works bus is open to all, unless PublicUse is false",
    "ServiceCalendar": "days come from operating profiles alone",
    "UseAllStopPoints": "vehicles call only at the stops that their pattern lists",
    "VariableStopAllocations": "the pattern's own stop is used on every date",
}
_TRUE = ("true", "1")


class Link(NamedTuple):
    """A timing link as written. In a journey's own link, an empty field keeps the pattern's."""

    id: str
    run_time: str = ""
    from_stop: str = ""
    from_wait: str = ""
    from_activity: str = ""
    from_display: str = ""
    from_request: str = ""
    to_stop: str = ""
    to_wait: str = ""
    to_activity: str = ""
    to_display: str = ""
    to_request: str = ""


class JourneyPattern(NamedTuple):
    sections: tuple[str, ...]
    direction: str
    headsign: str
    operator: str
    profile: Profile | None
    step_free: bool | None


class Service(NamedTuple):
    code: str
    lines: dict[str, str]
    start: date
    end: date
    mode: str
    operator: str
    public: bool
    origin: str
    destination: str
    profile: Profile | None
    patterns: dict[str, JourneyPattern]
    step_free: bool | None
    withdrawn: bool


class Operator(NamedTuple):
    code: str
    name: str


class Frequency(NamedTuple):
    end_time: str
    interval: str
    minutes_past: tuple[str, ...]


class ListedJourney(NamedTuple):
    code: str
    service: str
    line: str
    pattern: str
    journey_ref: str
    departure_time: str
    day_shift: str
    headsign: str
    operator: str
    profile: Profile | None
    links: tuple[Link, ...]
    first_link: str
    last_link: str
    frequency: Frequency | None
    step_free: bool | None
    withdrawn: bool


class Interchange(NamedTuple):
    """As written. An empty field keeps the value of the pattern interchange referred to."""

    pattern_ref: str
    inbound: str
    outbound: str
    inbound_stop: str
    outbound_stop: str
    activity: str
    guaranteed: str
    least_time: str


@dataclass
class Document:
    file: File
    file_name: str = ""  # what the exporter called it
    revision: int = 0
    stops: dict[str, FeedStop] = field(default_factory=dict)
    areas: list[StopArea] = field(default_factory=list)
    operators: dict[str, Operator] = field(default_factory=dict)
    organisations: dict[str, Organisation] = field(default_factory=dict)
    sections: dict[str, list[Link]] = field(default_factory=dict)
    services: dict[str, Service] = field(default_factory=dict)
    journeys: list[ListedJourney] = field(default_factory=list)
    interchanges: list[Interchange] = field(default_factory=list)
    pattern_interchanges: dict[str, Interchange] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def warn(self, what: str) -> None:
        if (note := Note(what, self.file.path)) not in self._warned:
            self._warned.add(note)
            self.notes.append(note)

    def pass_over(self, name: str) -> None:
        self.warn(f"TransXChange's {name} is not read, so {_NOT_READ[name]}")

    def skip(self, what: str, detail: str) -> None:
        self.notes.append(Note(what, f"{self.file.path}: {detail}", skipped=True))

    _warned: set[Note] = field(default_factory=set)


def parse(file: File) -> Document:
    parser = _Parser(Document(file))
    handlers: dict[str, Callable[[Element], None]] = {
        "AnnotatedStopPointRef": parser.stop_reference,
        "StopPoint": parser.stop_point,
        "StopArea": parser.stop_area,
        "Operator": parser.operator,
        "LicensedOperator": parser.operator,
        "ServicedOrganisation": parser.organisation,
        "JourneyPatternSection": parser.section,
        "Service": parser.service,
        "VehicleJourney": parser.journey,
        "FlexibleVehicleJourney": parser.flexible_journey,
        "ServiceCalendar": lambda _: parser.document.pass_over("ServiceCalendar"),
        "RouteSection": lambda _: None,  # named so that its bulky track is freed
    }
    for name, element in records(file, handlers):
        try:
            handlers[name](element)
        except ValueError as error:
            parser.document.skip(f"broken {name}", f"line {element.sourceline}: {error}")
    return parser.document


class _Parser:
    def __init__(self, document: Document) -> None:
        self.document = document
        self._profiles: dict[bytes, Profile] = {}

    def stop_reference(self, element: Element) -> None:
        parts = children(element)
        if code := text(parts.get("StopPointRef")).upper():
            stop = FeedStop(
                code,
                text(parts.get("CommonName")),
                *naptan.location(parts.get("Location")),
                indicator=text(parts.get("Indicator")),
                locality=text(parts.get("LocalityName")),
                atco=code,
            )
            self.document.stops.setdefault(code, stop)

    def stop_point(self, element: Element) -> None:
        if (stop := naptan.stop_point(element)).code:
            self.document.stops[stop.code] = stop

    def stop_area(self, element: Element) -> None:
        self.document.areas.append(naptan.stop_area(element))

    def operator(self, element: Element) -> None:
        code = find_text(element, "NationalOperatorCode") or find_text(element, "OperatorCode")
        name = find_text(element, "TradingName") or find_text(element, "OperatorShortName")
        self.document.operators[element.get("id", code)] = Operator(code, name or code)

    def organisation(self, element: Element) -> None:
        organisation = parse_organisation(element, self.document.warn)
        self.document.organisations[find_text(element, "OrganisationCode")] = organisation

    def section(self, element: Element) -> None:
        links = element.iterchildren("{*}JourneyPatternTimingLink")
        self.document.sections[element.get("id", "").strip()] = list(map(self._link, links))

    def service(self, element: Element) -> None:
        root = element.getroottree().getroot()
        if root.get("Modification") == "delta":
            raise InputError("it is a delta, which lists only changes. Download the full timetable")
        self.document.file_name = root.get("FileName", "")
        if re.fullmatch(r"\d{1,18}", number := root.get("RevisionNumber", "").strip()):
            self.document.revision = int(number)
        parts = children(element)
        code, period = text(parts.get("ServiceCode")), parts.get("OperatingPeriod")
        if "FlexibleService" in parts:
            self.document.skip("flexible service, which has no timetable", code)
        start, end = find_text(period, "StartDate"), find_text(period, "EndDate")
        standard = parts.get("StandardService")
        self._pass_over_service(parts)
        for each in element.iter("{*}JourneyPatternInterchange"):
            self.document.pass_over("JourneyPatternInterchange")
            self.document.pattern_interchanges[each.get("id", "-")] = _interchange(each)
        self.document.services[code] = Service(
            code,
            {
                line.get("id", "").strip(): find_text(line, "LineName")
                for line in find_all(element, "Lines/Line")
            },
            times.day(start),
            times.day(end) if end else date.max,
            mode=text(parts.get("Mode")).lower(),
            operator=text(parts.get("RegisteredOperatorRef")),
            public=text(parts.get("PublicUse")).lower() not in ("false", "0"),
            origin=find_text(standard, "Origin"),
            destination=find_text(standard, "Destination"),
            profile=self._profile(parts),
            patterns={
                pattern.get("id", "").strip(): self._pattern(pattern)
                for pattern in find_all(standard, "JourneyPattern")
            },
            step_free=_step_free(parts.get("VehicleType")),
            withdrawn=not (naptan.is_active(root) and naptan.is_active(element)),
        )

    def _pass_over_service(self, parts: dict[str, Element]) -> None:
        kinds = children(parts.get("ServiceClassification"))
        for name in ("ExcursionOrTour", "HailAndRide", "SchoolOrWorks"):
            if name in kinds:
                self.document.pass_over(name)
        if "Note" in parts:
            self.document.pass_over("Note")
        if find_text(parts.get("StandardService"), "UseAllStopPoints") in _TRUE:
            self.document.pass_over("UseAllStopPoints")

    def journey(self, element: Element) -> None:
        parts: dict[str, Element] = {}
        links = []
        for child in element:
            if (name := local_name(child.tag)) == "VehicleJourneyTimingLink":
                if len(child) > 1:  # most hold a reference and nothing else
                    links.append(self._link(child))
            elif name == "VehicleJourneyInterchange":
                self.document.interchanges.append(_interchange(child))
            else:
                parts[name] = child
        if "Note" in parts:
            self.document.pass_over("Note")
        short_working = "ShortWorking/JourneyPatternTimingLinkRef"
        self.document.journeys.append(
            ListedJourney(
                code=text(parts.get("VehicleJourneyCode")),
                service=text(parts.get("ServiceRef")),
                line=text(parts.get("LineRef")),
                pattern=text(parts.get("JourneyPatternRef")),
                journey_ref=text(parts.get("VehicleJourneyRef")),
                departure_time=text(parts.get("DepartureTime")),
                day_shift=text(parts.get("DepartureDayShift")),
                headsign=text(parts.get("DestinationDisplay")),
                operator=text(parts.get("OperatorRef")),
                profile=self._profile(parts),
                links=tuple(links),
                first_link=find_text(parts.get("StartDeadRun"), short_working),
                last_link=find_text(parts.get("EndDeadRun"), short_working),
                frequency=self._frequency(parts.get("Frequency")),
                step_free=self._operational(parts),
                withdrawn=not naptan.is_active(element),
            )
        )

    def flexible_journey(self, element: Element) -> None:
        code = find_text(element, "VehicleJourneyCode")
        self.document.skip("flexible journey, which has no timetable", code)

    def _pattern(self, element: Element) -> JourneyPattern:
        parts = children(element)
        return JourneyPattern(
            tuple(map(text, element.iterchildren("{*}JourneyPatternSectionRefs"))),
            text(parts.get("Direction")).lower(),
            text(parts.get("DestinationDisplay")),
            text(parts.get("OperatorRef")),
            self._profile(parts),
            self._operational(parts),
        )

    def _operational(self, parts: dict[str, Element]) -> bool | None:
        """Whether the vehicle takes a wheelchair."""
        operational = children(parts.get("Operational"))
        if "Block" in operational:
            self.document.pass_over("Block")
        return _step_free(operational.get("VehicleType"))

    def _profile(self, parts: dict[str, Element]) -> Profile | None:
        if (element := parts.get("OperatingProfile")) is None or len(element) == 0:
            return None
        written = etree.tostring(element)  # thousands of journeys repeat a handful
        if written not in self._profiles:
            self._profiles[written] = parse_profile(element, self.document.warn)
        return self._profiles[written]

    def _link(self, element: Element) -> Link:
        fields = [""] * len(Link._fields)
        fields[0] = element.get("id", "").strip()
        for child in element:
            name = local_name(child.tag)
            if name == "RunTime":
                fields[1] = text(child)
            elif name == "JourneyPatternTimingLinkRef":
                fields[0] = text(child)
            elif first := _ENDS.get(name):
                for part in child:
                    if (offset := _END_FIELDS.get(name := local_name(part.tag))) is not None:
                        fields[first + offset] = text(part)
                    elif name == "VariableStopAllocations":
                        self.document.pass_over(name)
                    elif name == "Notes":
                        self.document.pass_over("Note")
            elif name == "HailAndRide" and text(child) in _TRUE:
                self.document.pass_over(name)
        return Link(*fields)

    def _frequency(self, element: Element | None) -> Frequency | None:
        if element is None:
            return None
        frequency = Frequency(
            find_text(element, "EndTime"),
            find_text(element, "Interval/ScheduledFrequency"),
            tuple(map(text, find_all(element, "MinutesPastTheHour/Minutes"))),
        )
        if not (frequency.end_time and (frequency.interval or frequency.minutes_past)):
            self.document.pass_over("Frequency with no end or interval")
        return None if find(element, "EndTime") is None else frequency


_ENDS = {"From": Link._fields.index("from_stop"), "To": Link._fields.index("to_stop")}
_END_FIELDS = {
    "StopPointRef": 0, "WaitTime": 1, "Activity": 2, "DynamicDestinationDisplay": 3,
    "StopOnlyOnRequest": 4,
}  # fmt: skip


def _step_free(vehicle_type: Element | None) -> bool | None:
    written = text(children(vehicle_type).get("WheelchairAccessible")).lower()
    return {"true": True, "1": True, "false": False, "0": False}.get(written)


def _interchange(element: Element) -> Interchange:
    values = {name: text(child) for name, child in children(element).items()}
    return Interchange(
        values.get("JourneyPatternInterchangeRef", ""),
        values.get("InboundVehicleJourneyRef", ""),
        values.get("OutboundVehicleJourneyRef", ""),
        values.get("InboundStopPointRef", "").upper(),
        values.get("OutboundStopPointRef", "").upper(),
        values.get("InterchangeActivity", "").lower(),
        values.get("GuaranteedConnection", "").lower(),
        values.get("MinInterchangeTime", ""),
    )
