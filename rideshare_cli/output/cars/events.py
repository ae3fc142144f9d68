"""A live dispatcher's lines."""

from collections.abc import Callable, Mapping
from typing import Any

from ...model.people.cars import CarStop, Moment, Point


def event_line(
    kind: str,
    time_s: int,
    fields: Mapping[str, Any],
    stamp: Callable[[int], Mapping[str, Any]],
    place: Callable[[Point], Mapping[str, Any]],
) -> dict[str, Any]:
    """`stamp` and `place` give the fields that stand for a time and for a point."""

    def plain(value: object) -> object:
        if isinstance(value, Moment):
            return stamp(value.time_s)
        if isinstance(value, Point):
            return place(value)
        if isinstance(value, CarStop):
            walk = {"walk_m": value.access_m} if value.access_m else {}
            return {**place(value.point), **stamp(value.time_s), **walk}
        if isinstance(value, list):
            return [{"person": s.person, "action": s.action, **plain(s)} for s in value]  # type: ignore[dict-item]
        return value

    return {"event": kind, **stamp(time_s), **{key: plain(each) for key, each in fields.items()}}
