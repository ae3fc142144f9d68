"""Checks that a party rides together from where it first can, or is truly kept apart."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..model.documents.reports import Breach
from ..model.timetable.network import Network
from .deviations import Taste
from .members import Member, breach
from .rounds import Period, Prices

_DETOUR = 2  # the further minutes aboard that a minute together may cost


def breaches(
    member: Member, party: Sequence[Member], taste: Taste, period: Period, network: Network
) -> Iterator[Breach]:
    """`party` is the others in it."""
    entry, network = member.entry, network.suited_to(member.traveller.needs)
    met = [other for other in party if not set(member.hops).isdisjoint(other.hops)]
    if {who for each in entry.get("meets", ()) for who in each["ids"]} != {own.id for own in met}:
        yield breach(0, member.id, "whom they are said to meet is not whom they ride with")
    for other in met:
        if name := _sooner(member, other, network):
            yield breach(10, member.id, f"they could be with {other.id} from {name}, at no cost")
    riding = [other for other in party if other.hops]
    if met or not (member.hops or riding):
        return
    if not entry.get("apart"):
        yield breach(10, member.id, "they do not ride with their party, and are not told why")
    for other in riding:
        solo = other.entry["solo"]
        is_direct = solo and other.arrives_s - other.leaves_s <= solo["duration_s"]
        if is_direct and _can_join(member, other, taste, period, network):
            yield breach(10, member.id, f"they ride alone, but could join {other.id}")


def _sooner(member: Member, other: Member, network: Network) -> str:
    """A stop before they meet, at which they could change to the other's very vehicle."""
    own, theirs, calls = member.hops, other.hops, network.calls
    joins = next(n for n, hop in enumerate(own) if hop in theirs)
    meeting = own[joins]
    if (
        not joins
        or own[joins - 1] + 1 == meeting
        or network.changes.stays_aboard(own[joins - 1] + 1, meeting)
    ):
        return ""
    earlier = np.array(
        [hop for hop in theirs if hop < meeting and calls.vehicle[hop] == calls.vehicle[meeting]],
        np.int64,
    )
    arrivals = np.array(own[:joins]) + 1
    at_one_station = calls.station[arrivals][:, None] == calls.station[earlier]
    _, caught = np.nonzero(network.changes.catchable(arrivals, earlier) & at_one_station)
    caught = caught[calls.departs_s[earlier[caught]] < calls.departs_s[meeting]]
    return network.day.stops[calls.stop[earlier[caught[0]]]].name if len(caught) else ""


def _can_join(
    member: Member, other: Member, taste: Taste, period: Period, network: Network
) -> bool:
    """Within their own limits, without passing their own ends, and by no long way round."""
    traveller, calls, hops = member.traveller, network.calls, period.hops
    together = np.isin(hops, other.hops)
    if "max_delay" in traveller.own_limits:
        prices, ending_s = (
            Prices(leaving=-1, hops=np.zeros(len(hops))),
            period.arrives_s + period.egress_s,
        )
        most_s = taste.limit_s
    else:
        prices, ending_s = (
            Prices(hops=np.where(together, 1.0 - _DETOUR, 1.0) * calls.hop_s[hops]),
            0 * hops,
        )
        most_s = taste.solo.duration_s
    home, there = (
        list(network.access.own_stops(end)) for end in (traveller.origin, traveller.destination)
    )
    passes = np.isin(calls.stop[hops], there) | np.isin(calls.stop[hops + 1], home)
    prices = Prices(prices.leaving, hops=np.where(passes, np.inf, prices.hops))
    so_far = period.least(traveller.most_changes, prices)[0]
    seeds = np.where(together & ~passes, so_far - np.where(passes, 0, prices.hops), np.inf)
    whole = period.least(traveller.most_changes, prices, seeds=seeds)[0][-1] + ending_s
    return bool((whole[period.ends] <= most_s).any())
