"""The third stage: the most profitable set of those who accept, and an answer for everyone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...model.documents.sale_reports import Answer
from ...model.offers import Offer
from ...model.people.fleets import Request, Run
from ..planning import Search
from ..service import Reason
from .deviations import as_asked
from .replies import Stance
from .saved import Told
from .serving import Seller, served_by

_ANSWERS: dict[Stance, Answer] = {
    "yes": "declined",
    "late": "late",
    "no": "turned_down",
    "unclear": "unclear",
    "silent": "no_reply",
}
#: Passengers read these too, so they say what happens and blame nobody.
_WORDS: dict[Answer, str] = {
    "turned_down": "The offer was turned down.",
    "no_reply": "No reply came, so the offer has lapsed.",
    "unclear": "The reply was not a clear yes to this offer, so nothing is booked. Reply again.",
    "late": "The reply came too late.",
    "declined": "This journey was declined earlier, and that answer stands.",
}
_NO_ROOM = "Sorry, there is no room for this journey at that time."
_AT_A_LOSS = "Sorry, this journey cannot be run at the price quoted, as too few others go that way."
_FREE = " There is nothing to pay."


@dataclass(frozen=True, kw_only=True)
class Policy:
    is_binding: bool = False
    takes_late: bool = True
    told: Told = field(default_factory=Told)  # by an earlier plan


class Confirmed(NamedTuple):
    requests: list[Request]  # all of them, with the windows that they were planned in
    runs: list[Run]
    answers: dict[str, Answer]
    reasons: dict[str, Reason]  # of those who had an offer and are not carried


def confirm(
    seller: Seller,
    offers: Sequence[Offer],
    prices: Mapping[str, float],
    stances: Mapping[str, Stance],
    policy: Policy,
    search: Search,
) -> Confirmed:
    """Whoever replied late may have a seat that is left, but takes nobody else's."""
    lapsed = {who for who in policy.told.lapsed if stances.get(who) == "yes"}
    stances = {who: "late" if who in lapsed else stance for who, stance in stances.items()}
    willing = {
        who: stance
        for who, stance in stances.items()
        # Someone who was declined has made other plans.
        if stance in ("yes", "late") and policy.told.answers.get(who) not in ("declined", "late")
    }
    kept = {who for who in willing if policy.told.answers.get(who) == "confirmed"}
    in_time = kept | {who for who in willing if willing[who] == "yes"}
    late = willing.keys() - in_time if policy.takes_late else set()
    search = replace(search, promises={w: p for w, p in search.promises.items() if w in kept})
    if late and search.time_limit_s:
        search = replace(search, time_limit_s=search.time_limit_s / 2)

    def plan(among: set[str], owed: set[str], search: Search) -> list[Run]:
        requests = [offer.offered for offer in offers if offer.id in among]
        return seller.runs(requests, {who: prices[who] for who in among - owed}, search)

    runs = plan(in_time, in_time if policy.is_binding else kept, search)
    if late:
        seated = served_by(runs)
        runs = plan(in_time | late, seated, replace(search, start=runs))
    planned, runs = as_asked(seller, offers, runs, search)
    answers: dict[str, Answer] = {
        offer.id: _ANSWERS[stances[offer.id]] if offer.id in stances else "no_offer"
        for offer in offers
    }
    answers |= dict.fromkeys(planned, "confirmed")
    reasons = {}
    for offer in (offer for offer in offers if offer.id in stances and offer.id not in planned):
        words = _WORDS[answers[offer.id]]
        if offer.id in in_time | late:
            ways = {o.id for o in offers if _booking(o) == _booking(offer)} & (in_time | late)
            trial = planned.keys() | ways
            quickly = replace(search, start=runs, thoroughness=0, time_limit_s=None)
            why = _AT_A_LOSS if served_by(plan(trial, trial, quickly)) == trial else _NO_ROOM
            words = f"The reply came late. {why}" if offer.id in late else why
        reasons[offer.id] = Reason("declined", words + _FREE * (offer.id in willing))
    requests = [planned.get(offer.id, offer.offered) for offer in offers]
    return Confirmed(requests, runs, answers, reasons)


def _booking(offer: Offer) -> str:
    return offer.asked.return_of or offer.id
