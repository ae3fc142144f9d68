"""A rota as plain data. docs/reference/rota.md describes it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NotRequired, TypedDict, cast

from .car_reports import (
    CAR_FORMAT,
    CAR_RULES,
    CarPlanReport,
    CarReport,
    CostsReport,
    RowReport,
    WindowReport,
)

ROTA_FORMAT = 1


class HomewardReport(WindowReport):
    costs: NotRequired[CostsReport]


class CommuteReport(WindowReport, RowReport):
    """One of the different days that a person has."""

    back: HomewardReport


class CommuterReport(TypedDict):
    id: str
    email: NotRequired[str]
    phone: NotRequired[str]
    reason: NotRequired[str]  # if they never share
    commutes: list[CommuteReport]


class RotaCarReport(CarReport):
    takers: list[str]  # whose turn it could have been


class RotaDayReport(TypedDict):
    date: str
    vehicle_km: float
    solo_vehicle_km: float
    travelling: dict[str, int]  # each one's place in their `commutes`
    away: list[str]
    stranded: list[str]
    reasons: dict[str, str]  # of the stranded, and of any whose trip cannot be made
    cars: list[RotaCarReport]


class ClosedReport(TypedDict):
    date: str
    name: str


class AccountReport(TypedDict):
    id: str
    days_driving: int
    days_riding: int
    days_alone: int
    fair_days_driving: float
    carried_turns: float
    turns_ahead: float
    paid: float
    received: float
    carried_balance: float
    balance: float  # positive when they are owed


class PaymentReport(TypedDict):
    payer: str
    payee: str
    amount: float


class ChangeReport(TypedDict):
    date: str
    id: str
    was: str
    now: str


class MendingReport(TypedDict):
    first: str  # the days before it are as they were
    changes: list[ChangeReport]


class RotaSummary(TypedDict):
    people: int
    sharing: int
    stranded: int
    days: int
    vehicle_km: float
    solo_vehicle_km: float
    km_saved: float
    co2_saved_kg: float


class RotaReport(TypedDict):
    format: int
    kind: Literal["rota"]
    first: str
    last: str
    settings: dict[str, Any]
    summary: RotaSummary
    mended: NotRequired[MendingReport]
    closed: list[ClosedReport]
    ledger: list[AccountReport]
    payments: list[PaymentReport]
    people: list[CommuterReport]
    days: list[RotaDayReport]


def by_driver(day: RotaDayReport) -> dict[str, list[RotaCarReport]]:
    cars = defaultdict(list)
    for car in day["cars"]:
        cars[car["driver"]].append(car)
    return cars


def riders_in(car: CarReport) -> Iterator[str]:
    return (stop["person"] for stop in car["stops"] if stop["action"] == "pickup")


class CarPlans:
    """Shows any of a day's cars as a car plan, to be checked and told in the same way."""

    def __init__(self, rota: RotaReport) -> None:
        self._settings, self.people = rota["settings"], {p["id"]: p for p in rota["people"]}

    def commute(self, day: RotaDayReport, who: str) -> CommuteReport:
        return self.people[who]["commutes"][day["travelling"][who]]

    def of(self, day: RotaDayReport, cars: Sequence[CarReport]) -> CarPlanReport:
        """It has only their people who travel that day, and no figures in its summary."""
        drivers = {(s["person"], car["leg"]): car["driver"] for car in cars for s in car["stops"]}

        def role(who: str, leg: Literal["out", "return"]) -> dict[str, str | None]:
            driver = drivers.get((who, leg))
            taken = "unmatched" if driver is None else "driver" if driver == who else "rider"
            return {"role_taken": taken, "driver": driver}

        people: dict[str, dict[str, Any]] = {}
        for who in dict.fromkeys(who for who, _ in drivers if who in day["travelling"]):
            commute = self.commute(day, who)
            contacts = {key: self.people[who].get(key, "") for key in ("id", "email", "phone")}
            back = {**commute["back"], **role(who, "return")}
            people[who] = {**contacts, **commute, **role(who, "out"), "back": back}
        plan = {"format": CAR_FORMAT, "rules": CAR_RULES, "kind": "match", "summary": {}}
        rest = {"settings": self._settings, "people": list(people.values()), "cars": list(cars)}
        return cast(CarPlanReport, plan | rest)
