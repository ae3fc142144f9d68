"""A plan as text that a traveller can follow."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from ...model.documents.reports import (
    PlanReport,
    TicketReport,
    TravellerReport,
    saves,
    share_saved,
)
from ...model.money import decimals_of
from ..words import count, listing, long_date, minutes, seconds_between, some_of
from .delays import allowed_for
from .directions import Step, directions, leg_steps, step_lines
from .names import ENDS, Names

_ALL_SHOWN_UP_TO = 40
_SHOWN_OF_MANY = 8
_ALONE, _STRANDED = "Travelling alone", "No journey"
_FAR_S = 1800  # beyond the slack


def plan_lines(plan: PlanReport, *, brief: bool) -> Iterator[str]:
    day, names = date.fromisoformat(plan["date"]), Names(plan)
    yield from _summary(plan, day)
    yield from allowed_for(plan["settings"])
    sections = _sections(plan)
    left_out = len(plan["travellers"])
    if brief and left_out > _ALL_SHOWN_UP_TO:
        sections = dict(_first_few(sections))
    for heading, travellers in sections.items():
        yield from ("", heading)
        for traveller in travellers:
            yield from ("", *_itinerary(traveller, plan, day, names))
        left_out -= len(travellers)
    if left_out:
        yield ""
        yield (
            f"{count(left_out, 'more traveller')} not shown. For everyone, add --full, "
            "--output plan.txt or --format json."
        )
    yield from ("", fares_note(plan), *walks_note(plan))


def _sections(plan: PlanReport) -> dict[str, list[TravellerReport]]:
    groups, others = defaultdict(list), {_ALONE: [], _STRANDED: []}  # type: ignore[var-annotated]
    for each in plan["travellers"]:
        if each["status"] == "shared":
            groups[each["group"] or 0].append(each)
        else:
            others[_ALONE if each["legs"] else _STRANDED].append(each)
    return {
        f"Group {number}: {some_of([each['id'] for each in groups[number]])}": groups[number]
        for number in sorted(groups)
    } | {heading: own for heading, own in others.items() if own}


def _first_few(
    sections: dict[str, list[TravellerReport]],
) -> Iterator[tuple[str, list[TravellerReport]]]:
    shown = 0
    for heading, own in sections.items():
        if heading == _STRANDED:
            yield heading, own[:_SHOWN_OF_MANY]
        elif shown < _SHOWN_OF_MANY:
            yield heading, own[: _SHOWN_OF_MANY - shown] if heading == _ALONE else own
            shown += len(own)


def _summary(plan: PlanReport, day: date) -> Iterator[str]:
    summary, travellers = plan["summary"], plan["travellers"]
    statuses = Counter[str](traveller["status"] for traveller in travellers)
    labels = {"shared": "sharing", "solo": "alone", "no_journey": "with no journey"}
    split = [
        f"{statuses[status]:,} {label}" for status, label in labels.items() if statuses[status]
    ]
    yield f"{long_date(day)}: {count(summary['travellers'], 'traveller')}, {listing(split)}."
    if summary["sharing"]:
        fares, times = round(summary["cost_improvement"], 3), round(summary["prolongation"], 3)
        change = (
            f"{'fall' if fares > 0 else 'rise'} by {abs(fares):.1%}" if fares else "are the same"
        )
        longer = (
            f"{abs(times):.1%} {'longer' if times > 0 else 'less time'}" if times else "no longer"
        )
        yield f"Against travelling alone, fares {change} and journeys take {longer}."
    if (saving := sum(map(saves, travellers))) < summary["sharing"]:
        rest = summary["sharing"] - saving
        savers = f"{saving:,} save" if saving > 1 else f"{saving or 'none'} saves"
        others = f"{rest:,} only {'rides' if rest == 1 else 'ride'} together"
        yield f"Of those who share, {savers} money, and {others}."
    if unpriced := [each["id"] for each in travellers if "unpriced" in each]:
        yield f"Left out of the savings, as the timetable gives no price: {some_of(unpriced)}."
    if apart := [each["id"] for each in travellers if "apart" in each]:
        yield f"Not everyone can ride with their party: see {some_of(apart)}."


def fares_note(plan: PlanReport) -> str:
    model = plan["settings"]["fare_model"]
    return (
        f"Fares: {model['name']}, in {model['currency']}. {model['description']}".rstrip(". ") + "."
    )


def walks_note(plan: PlanReport) -> list[str]:
    legs = (leg for each in plan["travellers"] for leg in each["legs"])
    if all("distance_m" in leg for leg in legs if leg["mode"] == "walk"):
        return []
    if plan["settings"].get("walks") == "streets":
        return ["A walk with no distance is the timetable's own, or a straight line off the map."]
    return ["Walks are straight lines. To follow the streets, import an OpenStreetMap extract."]


def far_from_their_time(traveller: TravellerReport, slack: float | None) -> Iterator[str]:
    """Why someone who gave one time travels over an hour from it."""
    earliest, latest, legs = traveller["earliest"], traveller["latest"], traveller["legs"]
    if slack is None or not legs:
        return
    if (
        earliest
        and not latest
        and seconds_between(earliest, legs[0]["departs"]) > _FAR_S + 60 * slack
    ):
        yield f"Nothing from {earliest[11:16]} on gets there more than {slack:g} min sooner."
    if (
        latest
        and not earliest
        and seconds_between(legs[-1]["arrives"], latest) > _FAR_S + 60 * slack
    ):
        yield f"Nothing that gets there by {latest[11:16]} leaves more than {slack:g} min later."


def _itinerary(
    traveller: TravellerReport, plan: PlanReport, day: date, names: Names
) -> Iterator[str]:
    currency, slack = plan["settings"]["currency"], plan["settings"].get("slack")
    origin, destination = (names(traveller[end]["name"]) for end in ("origin", "destination"))
    yield f"  {traveller['id']}: {origin} to {destination}"
    yield f"    {verdict(traveller, currency, names)}"
    yield from (f"    {line}" for line in party_lines(traveller, currency, names))
    yield from (f"    {line}" for line in far_from_their_time(traveller, slack))
    yield from step_lines(steps(traveller, day, names))
    yield from (f"    {ticket}" for ticket in tickets(traveller, currency, names))


def verdict(traveller: TravellerReport, currency: str, names: Names) -> str:
    solo, cost, duration_s = traveller["solo"], traveller["cost"], traveller["duration_s"]
    reason = names.within(traveller.get("reason", ""))
    if solo is None or duration_s is None:
        return reason
    saved, extra_s = share_saved(traveller), duration_s - solo["duration_s"]
    longer = f"{minutes(extra_s)} longer" if extra_s > 30 else "no longer"
    if cost is None or solo["cost"] is None:
        fare = (
            "No price is known"
            if cost is None
            else f"Pays {_amount(cost, currency)}; no price is known alone"
        )
        how = "Travels alone" if traveller["status"] == "solo" else "Has company"
        return f"{how}, in {minutes(duration_s)}. {fare}."
    if traveller["status"] == "solo":
        slower = f", {longer} than the quickest way, for {saved:.0%} less" * (extra_s > 30)
        return f"Travels alone, in {minutes(duration_s)}{slower}. {reason}"
    fare, alone = _amount(cost, currency), _amount(solo["cost"], currency)
    if saves(traveller):
        money = f"Saves {saved:.0%} (fare {fare}, alone {alone})"
    elif fare == alone:
        money = f"Has company, at the same fare as alone ({fare})"
    else:
        money = f"Has company (fare {fare}, alone {alone})"
    longer = f"{minutes(-extra_s)} less" if extra_s < -30 else longer
    return f"{money}. Takes {minutes(duration_s)}, {longer} than alone."


def party_lines(traveller: TravellerReport, currency: str, names: Names) -> Iterator[str]:
    if extra := traveller.get("party_cost"):
        places = [
            f"{listing(own['ids'])} at {names(own['at']['name'])} at {own['departs'][11:16]}"
            for own in traveller["meets"]
        ]
        fares = _amount(extra["cost"] or 0, currency)
        costs = [
            *[minutes(extra["duration_s"])] * (extra["duration_s"] > 30),
            *[count(extra["changes"], "more change")] * (extra["changes"] > 0),
            *[f"{fares} in fares"] * (float(fares) > 0),
            *["an unknown amount in fares"] * (extra["cost"] is None and extra["duration_s"] > 30),
        ]
        yield f"Meets {', and '.join(places)}. That costs them {listing(costs or ['nothing'])}."
    if (apart := traveller.get("apart", "")) not in traveller.get("reason", ""):
        yield names.within(apart)


def _amount(amount: float, currency: str) -> str:
    return f"{amount:.{1 if currency == 'min' else decimals_of(currency)}f}"


def steps(traveller: TravellerReport, day: date, names: Names) -> list[Step]:
    return leg_steps(traveller["legs"], day, names, directions)


def tickets(traveller: TravellerReport, currency: str, names: Names) -> list[str]:
    return [_ticket(own, traveller["id"], currency, names) for own in traveller.get("tickets", ())]


def _ticket(ticket: TicketReport, owner: str, currency: str, names: Names) -> str:
    start, end = (names(ticket[side]["name"]) for side in ENDS)
    what = f"{start} to {end}, {_amount(ticket['price'], currency)} {currency}"
    if others := [who for who in ticket["party"] if who != owner]:
        share = f"Your share is {_amount(ticket['share'], currency)}."
        return f"Buy one ticket with {listing(others)}: {what}. {share}"
    return f"Buy a {'single' if ticket['kind'] == 'single' else 'special'} ticket: {what}."
