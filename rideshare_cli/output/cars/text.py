"""A car plan as text."""

from collections.abc import Iterator

from ...model.documents.car_reports import CarPlanReport, CarReport, PersonReport
from ..plan.directions import step_lines
from ..words import count, listing, minutes, some_of
from .money import debt_lines, outcome
from .report import cars_off_road, stranded
from .steps import Steps, members

_ALL_SHOWN_UP_TO, _SHOWN_OF_MANY = 40, 4


def car_lines(plan: CarPlanReport, *, brief: bool) -> Iterator[str]:
    yield from headlines(plan)
    steps, told = Steps(plan), set()
    unmatched = [person for person in plan["people"] if "reason" in person]
    unmatched.sort(key=lambda person: person.get("car", True))
    shown = _SHOWN_OF_MANY if brief and len(plan["people"]) > _ALL_SHOWN_UP_TO else None
    cars = sorted(plan["cars"], key=lambda car: steps.numbers[car["driver"]])
    for car in cars[:shown]:
        yield from ("", f"{steps.car_name(car)}: {_drive(car, steps.people[car['driver']])}")
        yield from step_lines([steps.step(car, stop) for stop in car["stops"]])
        yield from (f"    {line}." for line in debt_lines([car]))
        for who in members(car):
            if who not in told and (words := outcome(plan, steps.people[who])):
                yield f"    {who} {words}."
            told.add(who)
    if unmatched:
        yield from ("", "Unmatched", *(f"  {p['id']}: {p['reason']}" for p in unmatched[:shown]))
    if not shown and len(cars) > 1 and (owed := debt_lines(cars)):
        both = ", there and back" * any(car["leg"] == "return" for car in cars)
        yield from ("", f"Who pays whom{both}", *(f"  {line}" for line in owed))
    if shown and max(len(cars), len(unmatched)) > shown:
        yield from ("", "Some are not shown. For everyone, add --full, --output or --format json.")


def _drive(car: CarReport, driver: PersonReport) -> str:
    alone_s = (driver["back"] if car["leg"] == "return" else driver)["solo_duration_s"]
    extra_s = car["stops"][-1]["time_s"] - car["stops"][0]["time_s"] - (alone_s or 0)
    longer = f", {minutes(extra_s)} longer than alone" * bool(alone_s and extra_s > 30)
    return f"{car['driver']} drives {car['km']:.1f} km{longer}"


def cars_used(plan: CarPlanReport) -> int:
    return len({car["driver"] for car in plan["cars"]})


def headlines(plan: CarPlanReport) -> Iterator[str]:
    summary = plan["summary"]
    people = f"{summary['people']:,} {'person' if summary['people'] == 1 else 'people'}"
    both = ", there and back" * any(car["leg"] == "return" for car in plan["cars"])
    yield f"{summary['matched']:,} of {people} share {count(cars_used(plan), 'car')}{both}."
    if summary["cars"]:
        km, kg, off = (
            summary["km_saved"],
            summary["co2_saved_kg"],
            cars_off_road(plan["people"], plan["cars"]),
        )
        driven = f"{'saves' if km >= 0 else 'adds'} {abs(km):,.1f} km and {abs(kg):,.1f} kg of CO2"
        taken = count(off, "car") if off else "no car"
        cars = f"takes {taken} off" if off >= 0 else f"puts {count(-off, 'more car')} on"
        yield f"That {cars} the road, {'but' if off > 0 > km else 'and'} {driven}."
    yield from findings(plan)


def findings(plan: CarPlanReport) -> Iterator[str]:
    summary, settings = plan["summary"], plan["settings"]
    if lifts := sum(not p.get("car", True) and "reason" not in p for p in plan["people"]):
        yield f"It gives a lift to {lifts:,} who {'has' if lifts == 1 else 'have'} no car."
    if left := stranded(plan["people"]):
        yield f"Left with no car and no lift: {some_of(left)}."
    if summary.get("optimal"):
        yield "This is proven to be the best."
    elif "bound" in summary:
        yield (
            f"Time ran out. At most {summary['bound']:,} could be served, a gap of "
            f"{summary['gap']:.1%}. Raise --time-limit to go on."
        )
    if "value" in summary and summary["cars"]:
        value = summary["value"]
        how = f"saves them {value:,.2f}" if value >= 0 else f"costs them {-value:,.2f} more"
        yield f"Counting fuel and time, sharing {how} in all."
    if summary["cars"] and settings["payments"] == "share":
        yield f"Each car's cost, at {settings['rate']:g} a km, is shared among its people."
    elif summary["cars"] and "balance" in summary:
        balance = round(summary["balance"], 2)
        how = (
            f"{'keeps' if balance > 0 else 'loses'} {abs(balance):,.2f}"
            if balance
            else "breaks even"
        )
        yield f"Payments go through the operator, who {how}."
    if summary.get("value", 0) < 0 and settings.get("objective") == "people":
        yield "To take only rides that save more than they cost, use --objective value."
    has_taxis = any(person["destination"] is None for person in plan["people"])
    if (
        has_taxis
        and settings.get("objective") == "value"
        and summary["matched"] < summary["people"]
    ):
        yield "A taxi seldom costs less than driving. To carry the most, add --objective people."
    if "mean_wait_s" in summary and summary["cars"]:
        yield (
            f"Riders wait {summary['mean_wait_s'] / 60:.1f} min on average, and people arrive "
            f"{summary['mean_delay_s'] / 60:.1f} min late."
        )
    if summary.get("let_down"):
        yield f"Left with no ride by a driver who cancelled: {summary['let_down']:,}."
    if absence := plan.get("no_show"):
        changes = (
            f"This changes the plans of {some_of(absence['affected'])}."
            if absence["affected"]
            else ""
        )
        absent = listing(absence["ids"])
        yield f"Without {absent}, the others lose {absence['harm']:,.2f}. {changes}".strip()
