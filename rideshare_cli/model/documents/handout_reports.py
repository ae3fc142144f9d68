"""What `write_handouts` returns. docs/reference/handouts.md describes each field."""

from typing import Literal, TypedDict

Status = Literal["new", "changed", "same"]


class HandoutReport(TypedDict):
    id: str
    name: str
    email: str
    status: Status  # against what the folder held
    page: str  # a path, like the next two
    calendar: str
    text: str
    message: str  # what `text` holds
    warnings: list[str]
    cancelled: int  # entries of their calendar


class HandoutsReport(TypedDict):
    folder: str
    handouts: list[HandoutReport]
    removed: list[str]
