"""Settles what each passenger has said, from replies that may be late, repeated or unknown."""

import difflib
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from ...errors import InputError
from ...model.documents.sale_reports import Outcome, ReplyReport
from ...model.offers import Moment, Reply
from ...model.people.fleets import Request
from ...model.timetable.clock import DAY_S

Stance = Literal["yes", "late", "no", "unclear", "silent"]
_UNSETTLED = ("unclear", "silent")
_HINTS = 50  # unknown ids for which a near one is sought
_SAME_PRICE = 1e-6


class Settled(NamedTuple):
    stances: dict[str, Stance]  # of everyone with an offer
    replies: list[ReplyReport]  # every one, in the table's order


def settle(
    requests: Sequence[Request],
    prices: Mapping[str, float],
    replies: Sequence[Reply],
    deadline: Moment | None,
    earlier: Sequence[ReplyReport] = (),
) -> Settled:
    """A passenger's last clear reply counts. A refusal is never too late.

    With none, an earlier table's stands; and for a return, the reply to its way out.
    """
    told: dict[int, ReplyReport] = {}
    by_id, ids, unknown = defaultdict(list), _Ids(requests), 0
    for reply in replies:
        if (own := ids.find(reply.id)) is None:
            unknown += 1
            near = " or ".join(map(repr, ids.near(reply.id)[:3])) if unknown <= _HINTS else ""
            hint = f" Did you mean {near}?" if near else ""
            told[reply.row] = _told(reply, "unknown", f"No request has this id.{hint}")
        elif own not in prices:
            told[reply.row] = _told(reply._replace(id=own), "no_offer", "They had no offer.")
        else:
            by_id[own].append(reply._replace(id=own))
    clock, stances = _Clock([r for own in by_id.values() for r in own], deadline), {}
    for own, price in prices.items():
        stances[own], reports = _stance(by_id[own], price, clock)
        told |= {report["row"]: report for report in reports}
    standing = [
        report
        for report in earlier
        if report["outcome"] in ("counted", "late") and stances.get(report["id"]) in _UNSETTLED
    ]
    for report in standing:
        is_yes = report["meaning"] == "yes"
        stances[report["id"]] = "late" if report["outcome"] == "late" else "yes" if is_yes else "no"
    for back in requests:
        if stances.get(back.id) in _UNSETTLED and stances.get(back.return_of, "silent") != "silent":
            stances[back.id] = stances[back.return_of]
    return Settled(stances, standing + [told[reply.row] for reply in replies])


class _Ids:
    """A spreadsheet drops a number's first zeros, and a typist its capitals. A name will do too."""

    def __init__(self, requests: Sequence[Request]) -> None:
        self._exact = {request.id for request in requests}
        self._alike, self._named = defaultdict(list), defaultdict(list)
        for request in requests:
            self._alike[self._key(request.id)].append(request.id)
            if request.name and not request.return_of:
                self._named[self._key(request.name)].append(request.id)

    def find(self, typed: str) -> str | None:
        """Only where there is no doubt."""
        if typed in self._exact:
            return typed
        alike = self._alike.get(self._key(typed)) or self._named.get(self._key(typed), [])
        return alike[0] if len(alike) == 1 else None

    def near(self, typed: str) -> list[str]:
        alike = self._alike.get(self._key(typed)) or self._named.get(self._key(typed))
        return alike or difflib.get_close_matches(typed, sorted(self._exact), 1)

    @staticmethod
    def _key(text: str) -> str:
        text = " ".join(text.casefold().split()).removeprefix("'")
        return number[1] if (number := re.fullmatch(r"\+?0*(\d+)(?:\.0+)?", text)) else text


class _Clock:
    """A time with no date is on the deadline's day, or else on the only day that is named."""

    def __init__(self, replies: Sequence[Reply], deadline: Moment | None) -> None:
        days = sorted({r.received.day for r in replies if r.received and r.received.day})
        if deadline and not deadline.day and len(days) > 1:
            raise InputError(
                f"Replies were due by {deadline}, with no date, but came on both {days[0]} and "
                f"{days[1]}. Give the date too, with --reply-by."
            )
        self.deadline = deadline
        self._day = (deadline and deadline.day) or (days[-1] if days else None)

    def in_order(self, replies: Sequence[Reply]) -> list[Reply]:
        """By their times if they all have one, and else by their rows."""
        times = [self._seconds(reply.received) for reply in replies if reply.received]
        if len(times) < len(replies):
            return list(replies)
        return [reply for _, reply in sorted(zip(times, replies, strict=True))]

    def is_late(self, reply: Reply) -> bool:
        if not (self.deadline and reply.received):
            return False
        # "By 18:00" lasts for all of that minute.
        return self._seconds(reply.received) // 60 > self._seconds(self.deadline) // 60

    def _seconds(self, moment: Moment) -> int:
        day = moment.day or self._day
        return moment.time_s + (day.toordinal() * DAY_S if day else 0)


def _stance(
    replies: Sequence[Reply], price: float, clock: _Clock
) -> tuple[Stance, list[ReplyReport]]:
    clear, reports = [], []
    for reply in replies:
        if reply.meaning == "unclear":
            reports.append(_told(reply, "unclear", "It is not yes or no, so it is not counted."))
        elif reply.meaning == "yes" and reply.price is not None and _is_less(reply.price, price):
            note = f"It accepts {reply.price:g}, but the offer was {price:g}, so it is not counted."
            reports.append(_told(reply, "other_price", note))
        else:
            clear.append(reply)
    if not clear:
        return "unclear" if replies else "silent", reports
    clear = clock.in_order(clear)
    first = len(clear) - 1  # of the replies that end by saying the same, as one in time is enough
    while first and clear[first - 1].meaning == clear[first].meaning:
        first -= 1
    counted = clear.pop(first)
    for reply in clear:
        note = f"They replied more than once, and row {counted.row} counts: {counted.meaning}."
        reports.append(_told(reply, "repeated", note))
    if counted.meaning == "yes" and clock.is_late(counted):
        note = f"It came after {clock.deadline}, so those who were in time come first."
        return "late", [*reports, _told(counted, "late", note)]
    return "yes" if counted.meaning == "yes" else "no", [*reports, _told(counted, "counted")]


def _is_less(accepted: float, offered: float) -> bool:
    return accepted < offered - _SAME_PRICE


def _told(reply: Reply, outcome: Outcome, note: str = "") -> ReplyReport:
    report: ReplyReport = {
        "row": reply.row,
        "id": reply.id,
        "said": reply.said,
        "meaning": reply.meaning,
        "received": str(reply.received) if reply.received else None,
        "outcome": outcome,
    }
    if note:
        report["note"] = note
    return report
