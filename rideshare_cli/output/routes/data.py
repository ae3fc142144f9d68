"""Routes for spreadsheets, for maps and for GPS devices."""

from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from ...model.documents.route_reports import JourneyReport, RouteReport, RoutesReport
from ..plan.data import feature, leg_points
from ..tables import csv_text
from ..words import printable
from .text import headline, means

_COLUMNS = (
    "id", "choice", "origin", "destination", "departs", "arrives", "duration_s", "distance_m",
    "walk_m", "changes", "climb_m", "discomfort", "best_for", "itinerary", "reason",
)  # fmt: skip
_LEG_FIELDS = ("mode", "line", "trip", "departs", "arrives", "distance_m", "climb_m", "discomfort")
_NOT_IN_XML = dict.fromkeys((0xFFFE, 0xFFFF), "\ufffd")


def routes_csv(report: RoutesReport) -> str:
    """A row a journey, and one for each trip that has none."""
    return csv_text(_COLUMNS, (row for route in report["routes"] for row in _rows(route)))


def _rows(route: RouteReport) -> Iterator[dict[str, Any]]:
    trip = {**route, "origin": route["origin"]["name"], "destination": route["destination"]["name"]}
    if not route["journeys"]:
        yield trip
    for choice, journey in enumerate(route["journeys"], start=1):
        told = {"itinerary": itinerary(journey), "best_for": "; ".join(journey["best_for"])}
        yield {**trip, **journey, "choice": choice, **told}


def itinerary(journey: JourneyReport) -> str:
    return "; ".join(
        f"{leg['departs'][11:16]} {leg['from']['name']} to {leg['to']['name']} "
        f"{leg['arrives'][11:16]} ({leg['line'] or leg['mode']})"
        for leg in journey["legs"]
    )


def route_features(report: RoutesReport) -> Iterator[dict[str, Any]]:
    """A feature a leg, and one with no geometry for each trip that has no journey."""
    for route in report["routes"]:
        if not route["journeys"]:
            yield feature({"id": route["id"], "reason": route.get("reason")}, [])
        for choice, journey in enumerate(route["journeys"], start=1):
            for number, leg in enumerate(journey["legs"], start=1):
                properties = {
                    "id": route["id"],
                    "choice": choice,
                    "leg": number,
                    **{key: leg.get(key) for key in _LEG_FIELDS},
                    "from": leg["from"]["name"],
                    "to": leg["to"]["name"],
                }
                yield feature(properties, leg_points(leg))


def routes_gpx(report: RoutesReport) -> str:
    """GPX 1.1: a track for each journey, with a segment for each leg."""
    root = ElementTree.Element(
        "gpx", version="1.1", creator="rideshare", xmlns="http://www.topografix.com/GPX/1/1"
    )
    if report["settings"]["map"]:
        about = ElementTree.SubElement(root, "metadata")
        owner = ElementTree.SubElement(about, "copyright", author="OpenStreetMap contributors")
        _add_text(owner, "license", "https://www.openstreetmap.org/copyright")
    for route in report["routes"]:
        who = f"{route['id']}: " * (len(report["routes"]) > 1)
        trip = f"{who}{route['origin']['name']} to {route['destination']['name']}"
        for choice, journey in enumerate(route["journeys"], start=1):
            _add_track(root, f"{trip} ({choice})", journey)
    ElementTree.indent(root, " ")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _add_track(root: ElementTree.Element, name: str, journey: JourneyReport) -> None:
    track = ElementTree.SubElement(root, "trk")
    _add_text(track, "name", name)
    _add_text(track, "desc", f"{headline(journey)} ({means(journey)})")
    for leg in journey["legs"]:
        segment, points = ElementTree.SubElement(track, "trkseg"), leg_points(leg)
        for (lat, lon), height_m in zip(
            points, leg.get("heights_m") or [None] * len(points), strict=False
        ):
            point = ElementTree.SubElement(segment, "trkpt", lat=f"{lat:.5f}", lon=f"{lon:.5f}")
            if height_m is not None:
                _add_text(point, "ele", f"{height_m:.1f}")


def _add_text(parent: ElementTree.Element, tag: str, text: str) -> None:
    ElementTree.SubElement(parent, tag).text = printable(text).translate(_NOT_IN_XML)
