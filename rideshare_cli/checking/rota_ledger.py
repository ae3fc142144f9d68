"""Checks a rota's ledger against its cars, and its payments against its ledger."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from ..model.documents.rota_reports import RotaReport
from .rota_turns import Fault

_SLACK = 1e-3


def ledger_faults(rota: RotaReport) -> Iterator[Fault]:
    true: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for day in rota["days"]:
        parts = dict.fromkeys(day["travelling"].keys() - {*day["stranded"]}, "days_alone")
        for car in day["cars"]:
            for stop in car["stops"]:
                who = stop["person"]
                parts[who] = "days_driving" if who == car["driver"] else "days_riding"
                true[who]["paid"] += stop.get("payment", 0)
                true[car["driver"]]["received"] += stop.get("payment", 0)
        for who, part in parts.items():
            true[who][part] += 1
    listed = Counter(account["id"] for account in rota["ledger"])
    for who in dict.fromkeys([*(person["id"] for person in rota["people"]), *listed]):
        if listed[who] != 1:
            yield who, f"they are in it {listed[who]} times"
    left = defaultdict[str, float](float)
    for account in rota["ledger"]:
        own, stated = true[account["id"]], dict[str, Any](account)
        own["balance"] = account["carried_balance"] + own["received"] - own["paid"]
        for name in ("days_driving", "days_riding", "days_alone", "paid", "received", "balance"):
            if abs(stated[name] - own[name]) > _SLACK:
                yield (
                    account["id"],
                    f"their {name} should be {round(own[name], 2):g}, not {stated[name]}",
                )
        left[account["id"]] = account["balance"]
    if abs(total := sum(left.values())) > _SLACK:
        yield None, f"the balances add up to {total:.2f}, not to zero"
    unsettled = sum(abs(balance) > _SLACK for balance in left.values())
    if len(rota["payments"]) > max(unsettled - 1, 0):
        yield None, f"{unsettled} people need fewer than {len(rota['payments'])} payments"
    for payment in rota["payments"]:
        if payment["amount"] <= 0:
            yield payment["payer"], f"their payment of {payment['amount']} is not above zero"
        left[payment["payer"]] += payment["amount"]
        left[payment["payee"]] -= payment["amount"]
    for who, balance in left.items():
        if abs(balance) > _SLACK:
            yield who, f"the payments leave them with a balance of {balance:.2f}"
