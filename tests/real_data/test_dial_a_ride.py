"""Cordeau's smallest instances, written as a user would: a unit is a minute and a kilometre."""

import math

import pytest

from rideshare_cli import FleetSettings, plan_fleet, verify_plan
from rideshare_cli.output.words import time_of_day
from tests.support.timetables import write


@pytest.mark.parametrize(("name", "optimum"), [("a2-16", 294.25), ("b2-16", 309.41)])
def test_the_defaults_find_the_proven_optimum(data, name, optimum):
    head, *lines = (data / "dial-a-ride" / f"{name}.txt").read_text().splitlines()
    cars, count, duty, seats, ride = map(int, head.split())
    nodes = [list(map(float, line.split()[1:])) for line in lines]
    requests = [
        "from,to,pickup_earliest,pickup_latest,dropoff_earliest,dropoff_latest,pax,boarding"
    ]
    for one, other in enumerate(range(count // 2 + 1, count + 1), start=1):
        times = (time_of_day(60 * int(minute)) for minute in nodes[one][4:] + nodes[other][4:])
        requests.append(f"n{one},n{other},{','.join(times)},{nodes[one][3]},{nodes[one][2]}")
    drives = [
        f"n{one},n{other},{km},{km}"
        for one, here in enumerate(nodes)
        for other, there in enumerate(nodes[:one])
        for km in [math.dist(here[:2], there[:2])]
    ]
    matrix = write("matrix.csv", "\n".join(["from,to,minutes,km", *drives]))

    plan = plan_fleet(
        write("requests.csv", "\n".join(requests)),
        write("vehicles.csv", "depot,seats,max_duty\n" + f"n0,{seats},{duty}\n" * cars),
        settings=FleetSettings(matrix=matrix, max_ride=str(ride)),
    )

    assert plan["summary"]["served"] == 16
    assert plan["summary"]["vehicle_km"] == pytest.approx(optimum, abs=0.01)
    assert verify_plan(plan)["breaches"] == []
