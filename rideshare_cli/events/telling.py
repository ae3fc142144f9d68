"""Who must be told, when a plan replaces an earlier one."""

from collections.abc import Iterator, Mapping
from typing import Literal

from ..model.documents.event_reports import (
    DIRECTIONS,
    Direction,
    EventLegReport,
    EventReport,
    EventWayReport,
    GuestReport,
    TellReport,
)
from ..output.words import amount, listing, seconds_between

_LATER_S = 300  # by which someone may get there or home later, and not be told
_WAYS = {"out": "There", "back": "Home"}


def tell(old: EventReport, new: EventReport, same: Mapping[str, GuestReport]) -> None:
    """Adds `tell` and the count of those moved. `same` has the earlier entries, by today's ids."""
    renamed = {entry["id"]: who for who, entry in same.items()}
    new["tell"], new["summary"]["moved"] = [], 0
    for entry in new["people"]:
        is_stranded = any((way := entry[each]) and not way["legs"] for each in DIRECTIONS)
        if not (before := same.get(entry["id"])):
            new["tell"].append(
                _to(entry, "stranded" if is_stranded else "new", ["Is new to the plan."])
            )
            continue
        moves = [
            f"{_WAYS[each]}: {change}"
            for each in DIRECTIONS
            if (change := _moved(before[each], entry[each], entry["id"], renamed))
        ]
        what = moves + [
            change
            for each in DIRECTIONS
            for change in _riders(old, new, before, entry, each, renamed)
        ]
        what += _money(old, new, before, entry, renamed)
        new["summary"]["moved"] += bool(moves)
        if what:
            new["tell"].append(_to(entry, "stranded" if is_stranded and moves else "changed", what))
    gone = (entry for entry in old["people"] if entry["id"] not in renamed)
    new["tell"] += (_to(entry, "withdrawn", ["Is no longer on the sheet."]) for entry in gone)


def _to(
    entry: GuestReport, why: Literal["new", "changed", "stranded", "withdrawn"], what: list[str]
) -> TellReport:
    report: TellReport = {"id": entry["id"], "name": entry["name"], "why": why, "what": what}
    if "email" in entry:
        report["email"] = entry["email"]
    if "phone" in entry:
        report["phone"] = entry["phone"]
    return report


def _moved(
    before: EventWayReport | None, now: EventWayReport | None, who: str, renamed: Mapping[str, str]
) -> str:
    had, has = (way["legs"] if way else [] for way in (before, now))
    if not has:
        if now and not (before and not had):
            return f"now has no way. {now.get('reason', '')}"
        return "is no longer planned." if had else ""
    if not had:
        return f"now {_in_words(has, who)}."
    if [_outline(leg, renamed) for leg in had] != [_outline(leg, {}) for leg in has]:
        return f"now {_in_words(has, who)}."
    if seconds_between(had[-1]["arrives"], has[-1]["arrives"]) > _LATER_S:
        return f"now arrives at {has[-1]['arrives'][11:16]}, not {had[-1]['arrives'][11:16]}."
    return ""


def _outline(leg: EventLegReport, renamed: Mapping[str, str]) -> tuple[object, ...]:
    """What they act on. A walk's time follows from the others'."""
    ends = [(end["lat"], end["lon"]) for end in (leg["from"], leg["to"])]
    driver = leg.get("driver", "")
    is_timed = leg["mode"] != "walk" or not (
        "kerb" in leg["from"].get("kind", "") or "kerb" in leg["to"].get("kind", "")
    )
    return (
        leg["mode"],
        leg["trip"],
        renamed.get(driver, driver),
        *ends,
        is_timed and leg["departs"][:16],
    )


def _in_words(legs: list[EventLegReport], who: str) -> str:
    def words(leg: EventLegReport) -> str:
        if leg["mode"] == "car":
            return "drives" if leg.get("driver") == who else f"rides with {leg.get('driver')}"
        if leg["mode"] == "taxi" and "car" in leg:
            return "takes a taxi"
        return f"takes the {leg['departs'][11:16]} from {leg['from']['name']}"

    moving = [words(leg) for leg in legs if leg["mode"] != "walk" and not leg.get("stay_aboard")]
    return f"sets out at {legs[0]['departs'][11:16]} and {', then '.join(moving or ['walks'])}"


def _riders(
    old: EventReport,
    new: EventReport,
    before: GuestReport,
    entry: GuestReport,
    direction: Direction,
    renamed: Mapping[str, str],
) -> Iterator[str]:
    """Of their own car, or the taxi that they book."""

    def riders(plan: EventReport, who: str) -> list[str]:
        cars = (car for car in plan["cars"] if car["direction"] == direction)
        own = (car for car in cars if who in (car["driver"], car.get("booked_by")))
        return [rider for car in own for rider in car["riders"] if rider != who]

    had, has = (
        [renamed.get(who, who) for who in riders(old, before["id"])],
        riders(new, entry["id"]),
    )
    if gained := [who for who in has if who not in had]:
        yield f"{_WAYS[direction]}: now also takes {listing(gained)}."
    if lost := [who for who in had if who not in has]:
        yield f"{_WAYS[direction]}: no longer takes {listing(lost)}."
    if had != has and not (gained or lost):
        yield f"{_WAYS[direction]}: picks up in another order."


def _money(
    old: EventReport,
    new: EventReport,
    before: GuestReport,
    entry: GuestReport,
    renamed: Mapping[str, str],
) -> Iterator[str]:
    def dues(plan: EventReport, own: GuestReport, names: Mapping[str, str]) -> list[object]:
        parties = (
            {ticket["id"]: ticket["party"] for ticket in plan["tickets"]} if own["payments"] else {}
        )
        return [
            (
                each["direction"],
                each["amount"],
                [
                    names.get(who, who)
                    for who in (each["to"] or "", *parties.get(each.get("ticket", 0), ()))
                ],
            )
            for each in own["payments"]
        ]

    if dues(old, before, renamed) != dues(new, entry, {}):
        was, now = (
            amount(
                sum(each["amount"] or 0 for each in own["payments"]), plan["settings"]["currency"]
            )
            for plan, own in ((old, before), (new, entry))
        )
        yield (
            f"Pays {now} in all, not {was}."
            if was != now
            else "Pays the same, but to or with others."
        )
