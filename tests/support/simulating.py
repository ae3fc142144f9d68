"""Simulations, with their delays written as text and their logs as lines."""

from collections import Counter, defaultdict
from datetime import UTC, datetime, time
from zoneinfo import ZoneInfo

from google.transit import gtfs_realtime_pb2

from rideshare_cli import SimulationSettings, simulate_plan

from .timetables import DAY, seconds, write

ENDS = ("arrive", "stranded", "no_show")


def simulated(plan, *delays, **settings):
    return simulate_plan(plan, settings=SimulationSettings(**{"jobs": 1} | settings, delays=delays))


def distribution(*minutes, name="delays.csv"):
    return write(name, "\n".join(["delay_minutes", *map(str, minutes)]))


def unix_time(written, day=DAY):
    midnight = datetime.combine(day, time(), ZoneInfo("Europe/London")).astimezone(UTC)
    return int(midnight.timestamp()) + seconds(written)


def realtime(*updates, name="updates.pb", day=DAY, at="06:00"):
    """Each is "T1 cancelled", "T1 +5" or "T1 Leeds+5 Hull@09:50 Selby!", the last skipped."""
    feed = gtfs_realtime_pb2.FeedMessage()
    feed.header.gtfs_realtime_version, feed.header.timestamp = "2.0", unix_time(at, day)
    for trip, *words in map(str.split, updates):
        update = feed.entity.add(id=trip).trip_update
        update.trip.trip_id = trip
        for word in words:
            if word in ("cancelled", "added"):
                update.trip.schedule_relationship = {"cancelled": 3, "added": 1}[word]
            elif word[0] == "+":
                update.delay = 60 * int(word)
            elif word[-1] in "!?":
                kind = {"!": "SKIPPED", "?": "NO_DATA"}[word[-1]]
                update.stop_time_update.add(stop_id=word[:-1], schedule_relationship=kind)
            elif "@" in word:
                stop, when = word.split("@")
                update.stop_time_update.add(stop_id=stop).arrival.time = unix_time(when, day)
            else:
                stop, late = word.split("+")
                update.stop_time_update.add(stop_id=stop).arrival.delay = 60 * int(late)
    return write(name, feed.SerializeToString())


def by_id(report, field):
    return {person["id"]: person[field] for person in report["people"]}


def day_of(report, who):
    """Such as "09:00 board T1, 09:30 miss T2, 10:10 arrive"."""
    quiet = ("set_out", "alight", "replan", "start", "finish", "stop", "accepted", "assigned")
    return ", ".join(
        f"{event['time'][:5]} {event['event']} {event['vehicle']}".rstrip()
        for event in report["log"]
        if event["agent"] == who and event["event"] not in quiet
    )


def check_log(report, room, heads=lambda who: 1):
    """From the log alone: nobody vanishes or is in two vehicles, and none holds over its `room`."""
    inside, loads, ends, starts = {}, Counter(), Counter(), Counter()
    moments = defaultdict(list)
    assert [e["time_s"] for e in report["log"]] == sorted(e["time_s"] for e in report["log"])
    for event in report["log"]:
        moments[event["time_s"]].append(event)
    for events in moments.values():
        for event in events:
            trip, what = (event["agent"], event["trip"]), event["event"]
            if what == "board":
                assert trip not in inside
                inside[trip] = event["vehicle"]
                loads[event["vehicle"]] += heads(event["agent"])
            elif what == "alight":
                assert inside.pop(trip) == event["vehicle"]
                loads[event["vehicle"]] -= heads(event["agent"])
            starts[trip] += what == "set_out"
            ends[trip] += what in ENDS
        assert all(load <= room(vehicle) for vehicle, load in loads.items())
    assert not inside
    assert all(ends[trip] == 1 for trip in +starts)
    assert max(ends.values(), default=1) == 1
    assert {who for who, _ in +ends} == set(by_id(report, "id"))
    for person in report["people"]:
        for trip in person.get("trips", [person]):
            shares = (trip[name] for name in ("on_time", "late", "stranded", "no_show"))
            assert abs(sum(shares) - 1) < 1e-5
