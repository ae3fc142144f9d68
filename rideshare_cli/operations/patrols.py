"""Plans fare inspectors' rosters."""

import logging
import secrets
import time
from collections import Counter
from collections.abc import Iterator
from datetime import date as Date
from datetime import timedelta
from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..feeds.fares import read_fares
from ..feeds.files.values import parse_share, parse_time
from ..feeds.people.car_values import parse_minutes
from ..model.documents.patrol_reports import PatrolReport
from ..model.patrol_settings import PatrolSettings
from ..model.patrols import Patrols, Riders, Terms
from ..model.settings import Settings
from ..model.timetable.network import Network
from ..output.patrols.report import Drawn, patrol_report
from ..output.words import count
from ..patrol.rosters.dating import on_another_day
from ..patrol.rosters.planning import plan_rosters
from ..routing.transit.searches import Searches
from ..routing.transit.solo_journeys import solo_journeys
from ..store.address import Address
from ..store.database import reading
from . import Pathish, Progress, check_ranges, no_progress, parsed
from .dates import as_date
from .demand_day import DemandDay, load_day, read_wanted
from .networks import Ground, network_of
from .placing import Placer
from .planning import check_settings

_log = logging.getLogger(__name__)
_RANGES = {"teams": (1, 200), "days": (1, 366), "fine": (0.01, 10**9), "time_limit": (0.001, 10**6)}
_SHORTEST_S, _LONGEST_S = 1800, 16 * 3600  # of a shift
_LOOK_AHEAD = 7  # dates, for one on which a roster runs


def plan_patrols(
    trips: Pathish | None = None,
    *,
    settings: PatrolSettings,
    db: Pathish | None = None,
    date: Date | str | None = None,
    progress: Progress = no_progress,
) -> PatrolReport:
    """Rosters that collect the most from a table of trips, or with none the stored demand."""
    check_ranges(settings, _RANGES)
    riding = Settings(
        group_size=1000,  # so that a party of any size is taken
        skip_bad_rows=settings.skip_bad_rows,
        **{name: getattr(settings, name) for name in ("min_change", "max_walk", "modes", "fares")},
    )
    check_settings(riding)
    terms, wanted, bases = _terms(settings), read_wanted(trips), list[int]()

    def find_base(placer: Placer) -> None:
        bases.extend(placer.stations_called("--base", settings.base))

    progress("Loading the timetable", 0, None)
    day = None if date is None else as_date(date)
    demand = load_day(wanted, db, day, riding, read_fares(settings.fares), find_base)
    network, terms = demand.network, _on_timetable(terms, demand.network, bases, settings.base)
    riders = _riders(demand, progress)
    if (dear := int(riders.counts[riders.fares > terms.fine].sum())) > 0:
        _log.warning("The fine is less than the fare of %s, who never pay.", count(dear, "rider"))
    deadline = time.monotonic() + settings.time_limit
    patrols = plan_rosters(network, riders, terms, settings.teams, deadline, progress)

    seed = secrets.randbits(53) if settings.seed is None else settings.seed  # JSON keeps 53 whole
    used = {
        **{name: getattr(settings, name) for name in ("teams", "days", "min_change", "max_walk")},
        **{name: value for name, value in terms._asdict().items() if name != "base"},
        "modes": settings.modes and list(settings.modes),
        "walks": "streets" if demand.ground.walking.streets else "straight",
        "fares": demand.tariff.model.name,
        "fares_description": demand.tariff.model.description,
        "currency": demand.tariff.model.currency,
        "next_morning_s": demand.extent.next_morning_s,
        "spacing_s": patrols.spacing_s,
        "seed": seed,
    }
    days = _drawn(patrols, demand, settings.days, seed, db, riding, progress)
    left_out = len(demand.placed) - int(riders.counts.sum())
    return patrol_report(network, riders, terms, patrols, days, used, left_out)


def _terms(settings: PatrolSettings) -> Terms:
    """Its times are still the wall clock's, and it has no base."""
    shift_s, break_s, work_s, min_ride_s = (
        parsed(f"--{name.replace('_', '-')}", getattr(settings, name), parse_minutes)
        for name in ("shift", "break_length", "break_after", "min_ride")
    )
    if not _SHORTEST_S <= (shift_s or 0) <= _LONGEST_S:
        raise InputError(f"--shift cannot be {settings.shift}. Give from 30min to 16h, such as 7h.")
    if work_s is not None and break_s and work_s < max(_SHORTEST_S, break_s):
        raise InputError("--break-after is too short. Give at least 30min, and a break's length.")
    earliest_s, latest_s = (
        text and parsed(option, text, parse_time)[0]
        for option, text in (("--earliest", settings.earliest), ("--latest", settings.latest))
    )
    return Terms(
        base=0,
        shift_s=shift_s or 0,
        break_s=(work_s and break_s) or 0,
        work_s=(break_s and work_s) or shift_s or 0,
        earliest_s=earliest_s if isinstance(earliest_s, int) else None,
        latest_s=latest_s if isinstance(latest_s, int) else None,
        fine=settings.fine,
        check_rate=parsed("--check-rate", settings.check_rate, parse_share),
        station_check=parsed("--station-check", settings.station_check, parse_share),
        min_ride_s=min_ride_s or 0,
    )


def _on_timetable(terms: Terms, network: Network, bases: list[int], name: str) -> Terms:
    """Of a town's stations, the base is the busiest."""
    if not (served := [station for station in bases if len(network.calls.at(station))]):
        raise InputError(f"Nothing calls at --base {name!r} on that date. Choose another station.")
    base = max(served, key=lambda station: len(network.calls.at(station)))
    earliest_s, latest_s = (network.on_clock(s, base) for s in (terms.earliest_s, terms.latest_s))
    if earliest_s is not None and latest_s is not None and latest_s <= earliest_s:
        latest_s = network.on_clock((terms.latest_s or 0) + 86_400, base)  # a night shift
    return terms._replace(base=base, earliest_s=earliest_s, latest_s=latest_s)


def _riders(demand: DemandDay, progress: Progress) -> Riders:
    """Each takes their best journey alone. Those who walk, or have no fare, are left out."""
    travellers, tariff = demand.travellers, demand.tariff
    solos = solo_journeys(
        Searches(demand.network, tariff.weight_s),
        travellers,
        progress=lambda done: progress("Finding the riders' journeys", done, len(travellers)),
    )
    counts = Counter(solo.journey.hops for solo in solos if solo and solo.journey.hops)
    rides = {solo.journey.hops: tuple(solo.journey.rides) for solo in solos if solo}
    fares = {hops: fare for hops in sorted(counts) if (fare := tariff.full_price(hops))}
    if not fares:
        raise InputError(
            "No trip has a journey with a fare. Check --fares, or run `rideshare plan` for reasons."
        )
    return Riders(
        rides=[rides[hops] for hops in fares],
        counts=np.array([counts[hops] for hops in fares], float),
        fares=np.array(list(fares.values())),
    )


def _drawn(
    patrols: Patrols,
    demand: DemandDay,
    days: int,
    seed: int,
    db: Pathish | None,
    settings: Settings,
    progress: Progress,
) -> Iterator[Drawn]:
    """Each roster is drawn from the whole mix, and then takes the next date on which it runs."""
    network = demand.network
    chance, day, undated = np.random.default_rng(seed % 2**64), network.day.clock.day, 0
    with reading(Address.of(db)) as connection:
        ground = Ground(connection, settings)

        @lru_cache(_LOOK_AHEAD)
        def network_on(date: Date) -> Network | None:
            if date == network.day.clock.day:
                return network
            service = ground.day(date, settings, demand.extent)
            return network_of(service, settings) if service.vehicles else None

        for done, number in enumerate(chance.choice(len(patrols.rosters), days, p=patrols.chances)):
            progress("Drawing the days", done, days)
            roster = patrols.rosters[number]  # in order of starting, which leaves teams most rest
            for date in (day + timedelta(later) for later in range(_LOOK_AHEAD)):
                if (own := network_on(date)) and (duties := on_another_day(roster, network, own)):
                    yield Drawn(int(number), date, own, duties)
                    day = date + timedelta(1)
                    break
            else:
                undated += 1
                yield Drawn(int(number), None, network, roster)
    if undated:
        _log.warning(
            "%s found no date in the week from %s with the same timetable. Plan again from then.",
            count(undated, "roster"),
            day,
        )
