"""What agents say to each other. The topic is a seat in a car, or a meeting and its sender."""

from enum import Enum, auto
from typing import NamedTuple

from .itinerary import Spot


class Says(Enum):
    # To a driver, or to a companion
    COMING = auto()
    HERE = auto()
    NOT_COMING = auto()
    # To a rider, like the classes below
    NO_LIFT = auto()
    # To a fleet's controller, on the topic of the vehicle
    RUNNING_LATE = auto()
    OFF_THE_ROAD = auto()


class GetIn(NamedTuple):
    spot: Spot


class GetOut(NamedTuple):
    spot: Spot


class NewDriver(NamedTuple):
    address: str
