"""A plan as the sheets of a workbook."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime

from ...model.documents.reports import (
    PlanReport,
    TravellerReport,
    priced_totals,
    saves,
    share_saved,
)
from ...model.money import decimals_of
from ..words import seconds_between
from ..workbook import PERCENT, Sheet, Shown, Value, minutes_cell, summary_sheet
from .data import companions
from .delays import allowed_for
from .names import Names
from .text import fares_note, party_lines

_STATUSES = {"shared": "Sharing", "solo": "Alone", "no_journey": "No journey"}
_TRAVELLERS = (
    "Traveller", "Group", "Party", "Status", "From", "To", "Departs", "Arrives", "Minutes",
    "Minutes alone", "Fare", "Fare alone", "Saving", "Currency", "With", "Reason", "Meeting",
)  # fmt: skip
_LEGS = (
    "Traveller", "Group", "Leg", "Departs", "From", "From platform", "Arrives", "To", "To platform",
    "Minutes", "Mode", "Line", "Towards", "Operator", "With", "Notes",
)  # fmt: skip
_TICKETS = (
    "Ticket", "Group", "Kind", "For", "People", "From", "To", "Departs", "Arrives", "Price",
    "Currency", "Shares",
)  # fmt: skip


def plan_sheets(plan: PlanReport) -> Iterator[Sheet]:
    day, currency = date.fromisoformat(plan["date"]), plan["settings"]["currency"]
    travellers = plan["travellers"]
    yield _summary(plan, day)
    names = Names(plan)
    people = [
        _traveller(each, day, currency)
        | {"Currency": currency, "Meeting": " ".join(party_lines(each, currency, names))}
        for each in travellers
    ]
    yield Sheet("Travellers", _TRAVELLERS, people, optional=("Party", "Reason", "Meeting"))
    legs = [row for each in travellers for row in _legs(each, day)]
    yield Sheet("Legs", _LEGS, legs, optional=("From platform", "To platform", "Operator", "Notes"))
    if tickets := [row | {"Currency": currency} for row in _tickets(plan, day)]:
        yield Sheet("Tickets", _TICKETS, tickets, optional=("Shares",))


def _summary(plan: PlanReport, day: date) -> Sheet:
    travellers, summary = plan["travellers"], plan["summary"]
    statuses = Counter[str](each["status"] for each in travellers)
    fares, alone = priced_totals(travellers)
    currency = plan["settings"]["currency"]
    return summary_sheet(
        {
            "Date": Shown(day, "dddd d mmmm yyyy"),
            "Travellers": summary["travellers"],
            **{label: statuses[status] for status, label in _STATUSES.items()},
            "Saving money": sum(map(saves, travellers)),
            **(
                {"No price, so not in the fares": summary["unpriced"]}
                if "unpriced" in summary
                else {}
            ),
            f"Total fares ({currency})": money_cell(round(fares, 6), currency),
            f"Total fares alone ({currency})": money_cell(round(alone, 6), currency),
            "Fares fall by": Shown(summary["cost_improvement"], PERCENT),
            "Journeys are longer by": Shown(summary["prolongation"], PERCENT),
            "Fares": fares_note(plan).removeprefix("Fares: "),
            **({"Delays": allowed} if (allowed := " ".join(allowed_for(plan["settings"]))) else {}),
        }
    )


def clock_cell(written: str, day: date) -> Shown:
    """As on the clock at the stop, since a spreadsheet has no time zones."""
    moment = datetime.fromisoformat(written).replace(tzinfo=None)
    return Shown(moment, "hh:mm" if moment.date() == day else "ddd hh:mm")


def money_cell(amount: float | None, currency: str) -> Value:
    return "No price" if amount is None else Shown(amount, f"#,##{0:.{decimals_of(currency)}f}")


def _traveller(traveller: TravellerReport, day: date, currency: str) -> dict[str, Value]:
    legs = traveller["legs"]
    row: dict[str, Value] = {
        "Traveller": traveller["id"],
        "Group": traveller["group"],
        "Party": traveller.get("party"),
        "Status": _STATUSES[traveller["status"]],
        "From": traveller["origin"]["name"],
        "To": traveller["destination"]["name"],
        "Minutes": minutes_cell(traveller["duration_s"]),
        "Fare": money_cell(traveller["cost"], currency) if legs else None,
        "With": "; ".join(companions(*legs)),
        "Reason": traveller.get("reason"),
    }
    if legs and (solo := traveller["solo"]):
        row |= {
            "Departs": clock_cell(legs[0]["departs"], day),
            "Arrives": clock_cell(legs[-1]["arrives"], day),
            "Minutes alone": minutes_cell(solo["duration_s"]),
            "Fare alone": money_cell(solo["cost"], currency),
            "Saving": None if "unpriced" in traveller else Shown(share_saved(traveller), PERCENT),
        }
    return row


def _legs(traveller: TravellerReport, day: date) -> Iterator[dict[str, Value]]:
    for number, leg in enumerate(traveller["legs"], start=1):
        aboard = ["Stay aboard."] * leg.get("stay_aboard", False)
        yield {
            "Traveller": traveller["id"],
            "Group": traveller["group"],
            "Leg": number,
            "Departs": clock_cell(leg["departs"], day),
            "From": leg["from"]["name"],
            "From platform": leg["from"].get("indicator"),
            "Arrives": clock_cell(leg["arrives"], day),
            "To": leg["to"]["name"],
            "To platform": leg["to"].get("indicator"),
            "Minutes": minutes_cell(seconds_between(leg["departs"], leg["arrives"])),
            "Mode": leg["mode"],
            "Line": leg["line"],
            "Towards": leg.get("headsign"),
            "Operator": leg.get("operator"),
            "With": "; ".join(companions(leg)),
            "Notes": " ".join([*aboard, *leg.get("notes", ())]),
        }


def _tickets(plan: PlanReport, day: date) -> Iterator[dict[str, Value]]:
    """A row for each ticket to buy, so that the prices add up to the fares."""
    currency = plan["settings"]["currency"]
    rows: dict[tuple[str, ...], dict[str, Value]] = {}
    shares: dict[tuple[str, ...], list[str]] = {}
    for traveller in plan["travellers"]:
        for ticket in traveller.get("tickets", ()):
            party = ticket["party"]
            key = (ticket["departs"], ticket["from"]["id"], ticket["to"]["id"], *sorted(party))
            share = f"{ticket['share']:.{decimals_of(currency)}f}"
            shares.setdefault(key, []).append(f"{traveller['id']} {share}")
            rows[key] = {
                "Group": traveller["group"],
                "Kind": ticket["kind"],
                "For": "; ".join(party),
                "People": len(party),
                "From": ticket["from"]["name"],
                "To": ticket["to"]["name"],
                "Departs": clock_cell(ticket["departs"], day),
                "Arrives": clock_cell(ticket["arrives"], day),
                "Price": money_cell(ticket["price"], currency),
                "Shares": "; ".join(shares[key]) if party[1:] else None,
            }
    return (row | {"Ticket": number} for number, row in enumerate(rows.values(), start=1))
