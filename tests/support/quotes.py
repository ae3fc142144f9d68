"""A service along one straight road, on which a place is its kilometres from the depot."""

from pathlib import Path

import rideshare_cli as api

KM = 1 / 111.195080  # degrees, along the equator


def place(km):
    return f'"0.0,{km * KM:.7f}"'


def write_tables(*bookings, vehicles=1, seats=1, shift="08:00,18:00", columns=""):
    """A booking is "Ann 0>10 09:00", and then any cells of `columns`."""
    rows = []
    for booking in bookings:
        who, way, time, *rest = booking.split()
        ends = [place(float(km)) for km in way.split(">")]
        rows.append(",".join([who, *ends, time, *rest]))
    header = f"id,origin,destination,pickup_time,{columns}"
    Path("bookings.csv").write_text("\n".join([header, *rows]), "utf-8")
    fleet = (f"V{n},{place(0)},{seats},1,{shift}" for n in range(vehicles))
    header = "id,depot,seats,wheelchairs,earliest,latest"
    Path("vehicles.csv").write_text("\n".join([header, *fleet]))


def quoted(*bookings, vehicles=1, seats=1, shift="08:00,18:00", columns="", **prices):
    """A kilometre takes a minute and costs 0.50, and each pick-up is on the minute."""
    write_tables(*bookings, vehicles=vehicles, seats=seats, shift=shift, columns=columns)
    usual = {
        "willingness": None if "history" in prices else "0-4",
        "fuel_cost": 0.5,
        "driving_cost": 0,
    }
    quotes = api.quote_fleet(
        "bookings.csv",
        "vehicles.csv",
        prices=api.PriceSettings(**usual | prices),
        settings=api.FleetSettings(
            straight_lines=True, window=0, boarding=0, wheelchair_boarding=0
        ),
    )
    assert api.verify_plan(quotes)["breaches"] == []
    return quotes


def confirmed(quotes, *replies, header="id,reply,received", **options):
    Path("replies.csv").write_text("\n".join([header, *replies]), "utf-8")
    plan = api.confirm_fleet(quotes, "replies.csv", **options)
    assert api.verify_plan(plan)["breaches"] == []
    return plan


def prices(quotes):
    return {offer["id"]: offer["price"] for offer in quotes["offers"]}


def answers(plan):
    return {each["id"]: each["answer"] for each in plan["requests"]}


def request(plan, who):
    return next(each for each in plan["requests"] if each["id"] == who)
