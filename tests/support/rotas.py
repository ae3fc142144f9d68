"""Rotas for people written as in `cars`, who go home from 17:00 unless they say otherwise."""

from datetime import date, timedelta

from rideshare_cli import RotaSettings, plan_rota
from tests.support.cars import checked, table

MONDAY = date(2027, 3, 1)
#: Neighbours, 20 km from their work.
FOUR = tuple(f"{who} either 0,0.{n}>20,0 07:30-08:30" for n, who in enumerate("abcd"))


def day(number):
    """Of March 2027, which starts on a Monday; and on into April."""
    return str(MONDAY + timedelta(number - 1))


def rota(*written, first=1, last=26, keep=None, carry=None, **settings):
    back = "return_earliest=17:00 return_latest=18:30"
    rows = (" ".join([*(words := each.split())[:4], back, *words[4:]]) for each in written)
    chosen = RotaSettings(**{"today": day(1)} | settings)
    return checked(
        plan_rota(table(*rows), day(first), day(last), settings=chosen, keep=keep, carry=carry)
    )


def drivers(plan):
    """A word for each day: those who drive a shared car, or a dash."""
    each = (dict.fromkeys(car["driver"] for car in own["cars"]) for own in plan["days"])
    return " ".join("".join(own) or "-" for own in each)


def crews(plan, number):
    """That day's cars, each as its people in the order of the alphabet: out, and back."""
    (own,) = (each for each in plan["days"] if each["date"] == day(number))
    return tuple(
        sorted(
            "".join(sorted({s["person"] for s in c["stops"]}))
            for c in own["cars"]
            if c["leg"] == leg
        )
        for leg in ("out", "return")
    )


def ledger(plan, field):
    return {account["id"]: account[field] for account in plan["ledger"]}
