from copy import deepcopy

import pytest

from rideshare_cli import verify_plan
from tests.support.rotas import FOUR, day, rota

A, B, C, D = FOUR


def always_the_first(plan):
    for each in plan["days"]:
        each["cars"] = deepcopy(plan["days"][0]["cars"])


def always_the_first_though_mended(plan):
    always_the_first(plan)
    plan["mended"] = {"first": day(1), "changes": []}


def excused(plan):
    for car in plan["days"][0]["cars"]:
        car["takers"] = [car["driver"]]


def takers_with_no_car(plan):
    for car in plan["days"][0]["cars"]:
        car["takers"].append("c")


def late(plan):
    plan["people"][1]["commutes"][0]["latest_s"] -= 3000


def overcharged(plan):
    plan["days"][3]["cars"][0]["stops"][1]["payment"] += 0.5


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (always_the_first, "is further behind"),
        (always_the_first_though_mended, "over the bound of 1.00"),
        (excused, "they could take a turn, and are not asked to"),
        (takers_with_no_car, "those who take turns are not their car's drivers"),
        (late, "after their latest time"),
        (overcharged, "on 2027-03-04, their share of the car's cost is"),
        (lambda plan: plan["days"][0]["cars"].pop(), "they ride only one way"),
        (lambda plan: plan["days"][0]["travelling"].pop("c"), "c, who makes no such trip"),
        (lambda plan: plan["days"][0]["away"].append("a"), "they are away, and yet travel"),
        (lambda plan: plan["days"][0]["cars"].clear(), "the list of the stranded is wrong"),
        (lambda plan: plan["days"][0].update(vehicle_km=1), "the 1 km should be"),
        (lambda plan: plan["days"].reverse(), "the days are out of order"),
        (lambda plan: plan["closed"].append({"date": day(2), "name": ""}), "does not run"),
        (lambda plan: plan["ledger"][0].update(balance=0), "the balances add up to"),
        (lambda plan: plan["ledger"][0].update(days_driving=9), "days_driving should be"),
        (lambda plan: plan["ledger"][0].update(turns_ahead=2), "turns ahead, not 2"),
        (lambda plan: plan["ledger"].pop(), "they are in it 0 times"),
        (lambda plan: plan["payments"].pop(), "the payments leave them with a balance"),
        (lambda plan: plan["summary"].update(km_saved=1), "km_saved should be"),
    ],
)
def test_each_fault_is_named(spoil, words):
    plan = deepcopy(rota(A, B, C + " car=no", last=5))
    for each in plan["days"]:  # like days share their cars
        each["cars"] = deepcopy(each["cars"])
    spoil(plan)

    assert any(words in breach["what"] for breach in verify_plan(plan)["breaches"])
