"""`compare`, on each kind of log that the product writes."""

import json
import random
from itertools import permutations
from pathlib import Path

import pytest

from rideshare_cli import InputError, compare_logs, dispatch_cars, render
from rideshare_cli.feeds import logs
from tests.support.cars import table
from tests.support.logs import logged, request_lines, saved
from tests.support.timetables import write

DRIVER = "=d driver 0,0>40,0 07:30-09:30 announced=07:00"
RIDER = "+r rider 10,0>40,0 07:30-09:30 announced=07:01"


def distance(*paths, **options):
    return compare_logs(paths, **options)["distances"][0]


def dispatched(*written):
    return list(dispatch_cars(request_lines(*written), batch=True))


@pytest.mark.parametrize(
    ("board", "minutes", "kind"),
    [
        (["08:10 a board T1"], 0, "same"),
        (["8:10am a Board. T1"], 0, "same"),
        (["08:16 a board T1"], 3, "other_time"),
        (["09:50 a board T1"], 50, "other_time"),
        (["08:16 a board T2"], 15, "other_vehicle"),
        (["09:50 a board T2"], 50, "other_vehicle"),
        ([], 15, "only_in_reference"),
        (["08:01 a board T1", "08:10 a board T1"], 10, "only_in_log"),
    ],
)
def test_the_distance_is_the_mean_over_the_events(board, minutes, kind):
    one = logged("one", "08:00 a set_out", *board)
    other = logged("other", "08:00 a set_out", "08:10 a board T1")

    found = distance(one, other)

    assert (found["distance_min"], found[kind] > 0) == (minutes, True)
    assert distance(other, one)["distance_min"] == minutes


def test_repeated_events_are_paired_as_well_as_any_pairing_could():
    chance = random.Random(0)
    for _ in range(40):
        few, many = (
            [(chance.randrange(60), chance.choice("XY")) for _ in range(chance.randint(*sizes))]
            for sizes in ((1, 3), (3, 4))
        )
        names = [
            logged(name, *(f"08:{minute:02} a board {bus}" for minute, bus in own))
            for name, own in (("few", few), ("many", many))
        ]
        least = min(
            sum(max(abs(s - t), 20 * (u != v)) for (s, u), (t, v) in zip(few, chosen, strict=True))
            for chosen in permutations(many, len(few))
        )
        best = pytest.approx((least + 20 * (len(many) - len(few))) / len(many), abs=1e-5)
        assert distance(*names, missing=20)["distance_min"] == best
        assert distance(*reversed(names), missing=20)["distance_min"] == best


def test_logs_first_part_at_the_sooner_side_of_the_first_difference():
    one = logged("one", "07:00 a set_out", "09:00 a arrive", "08:10 b set_out", "08:00 c set_out")
    other = logged(
        "other", "07:00 a set_out", "08:05 a arrive", "08:11 b set_out", "08:00 c set_out"
    )

    found = distance(one, other)

    first = found["first_parting"]
    assert (first["id"], first["log"]["time"], first["reference"]["time"]) == (
        "a",
        "09:00:00",
        "08:05:00",
    )
    assert [(each["id"], each["distance_min"]) for each in found["people"]] == [
        ("a", 27.5),
        ("b", 1),
    ]
    assert render(compare_logs([one, other]), "csv").splitlines()[1] == (
        "one,a,27.5,arrive,,09:00:00,,08:05:00,"
    )


def test_common_leaves_out_those_whom_only_one_log_has():
    names = logged("one", "08:00 a set_out", "08:00 b set_out"), logged("other", "08:02 a set_out")

    assert distance(*names)["distance_min"] == 16
    assert "has b. --common" in compare_logs(names)["notes"][0]
    assert distance(*names, common=True)["distance_min"] == 2


def test_days_are_compared_by_the_clock_even_across_midnight():
    def log(name, *stamps):
        events = ({"event": "accepted", "id": str(n), **stamp} for n, stamp in enumerate(stamps))
        return saved(name, events)

    plain = log("plain", {"time": "23:59:00"}, {"time": "00:30:00", "day": 1})
    counted = log("counted", {"time": "24:01:00"}, {"time": "24:32:00"})
    dated = log("dated", *({"time": t, "date": "2030-05-15"} for t in ("00:01:00", "00:32:00")))
    learnt = log("learnt", {"time": "23:57:00"}, {"time": "00:28:00", "date": "2030-05-15"})

    found = compare_logs([counted, dated, learnt, plain])

    assert [each["distance_min"] for each in found["distances"]] == [2, 2, 2]


def test_a_dispatchers_ride_counts_as_last_promised_and_not_if_it_is_lost():
    whole = saved("whole", dispatched(DRIVER, RIDER))
    lost = saved("lost", dispatched(DRIVER, RIDER, {"cancel": "=d", "time": "07:20"}))
    rides = logged("rides", "07:40 +r board =d", "08:10 +r alight =d")

    assert distance(whole, rides)["distance_min"] < 0.02
    assert distance(lost, rides)["only_in_reference"] == 2
    assert distance(lost, whole)["first_parting"]["event"] == "cancelled"


def test_a_log_that_was_killed_and_carried_on_is_the_same_log():
    events = dispatched(DRIVER, RIDER)
    whole = saved("whole", events)
    again = saved("again", [*events[:3], events[-1], *events[1:]])
    write("cut", Path(whole).read_text()[:-40])

    found = compare_logs([again, "cut", whole])

    assert found["summary"]["fidelity"] == 1
    assert [note.split(",")[0] for note in found["notes"]] == [
        "The last line of cut is cut short",
        "cut has no summary",
    ]


def test_every_form_of_simulates_log_is_read_and_agrees_with_the_dispatcher(rideshare):
    rideshare("carpool", "simulate", table(DRIVER, RIDER), "-o", "plan.json")
    rideshare("simulate", "plan.json", "--log", "log.csv", "-o", "log.json")
    rideshare("simulate", "plan.json", "-o", "log.geojson")
    write("excel.csv", "").write_text(Path("log.csv").read_text().replace(",", ";"), "utf-16")
    write("late.csv", "delay_minutes\n2\n")
    rideshare("simulate", "plan.json", "--delays", "late.csv", "-o", "later.csv")
    others = ["log.json", "log.geojson", "excel.csv", "plan.json"]
    others += [saved("log.jsonl", dispatched(DRIVER, RIDER))]

    found = json.loads(rideshare("compare", *others, "log.csv", "--format", "json").stdout)

    assert [each["distance_min"] for each in found["distances"]] == [0] * 5
    assert distance("later.csv", "log.jsonl")["distance_min"] == 2
    levels = {each["name"]: each["mean_level"] for each in found["setups"]}
    assert (levels["log.csv"], levels["plan.json"], levels["log.jsonl"]) == (2, 1, 0)


def test_set_ups_are_ordered_with_no_logs_at_all(rideshare):
    setups = ("pilot=20,0,0", "0,10,0", "1,0,9", "desk=0,0,10")

    text = rideshare("compare", *(f"--setup={each}" for each in setups)).stdout

    assert [line.split()[0] for line in text.splitlines()[2:6]] == [
        "desk",
        "1,0,9",
        "0,10,0",
        "pilot",
    ]
    assert text.splitlines()[6:] == [
        "Neither 1,0,9 nor 0,10,0 is more real in every way, so they go by their mean level."
    ]


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ("", "it is empty"),
        ("id,origin\na,b", "no row names the columns"),
        ("time,agent,event\nsoon,a,board", "row 2: its time 'soon'"),
        ("time_s,agent,event\n1e99,a,board", "row 2: its time_s '1e99'"),
        ('{"event": "accepted", "time": "07:00"}\nWarning: x\n', "line 2 is not an event"),
        ('{"event": "accepted"}\n', "line 1 is not an event"),
        ('{"id": "a"}\n{"id": "b"}\n', "not an event log"),
        ('{"kind": "simulation"}', "kept no event log"),
        ('{"type": "FeatureCollection", "features": [{"properties": {}}]}', "not an event log"),
        ("[" * 900, "not an event log"),
        ("x" * 1001, "the limit for a log"),
    ],
    ids=lambda text: text[:12],
)
def test_a_bad_log_is_refused_by_name(content, complaint, monkeypatch):
    monkeypatch.setattr(logs, "MOST_BYTES", 1000)
    write("bad", content)

    with pytest.raises(InputError, match=f"^bad: .*{complaint}"):
        compare_logs(["bad", logged("good", "08:00 a board T1")])


@pytest.mark.parametrize(
    ("names", "options", "complaint"),
    [
        ("a", {}, "Give two logs"),
        ("ab", {"missing": 0}, "--missing cannot be 0"),
        ("ab", {"common": True}, "nobody is in both"),
        ("ab", {"setups": {"x": (1, -2, 3)}}, "'x' cannot be '1,-2,3'"),
    ],
)
def test_a_comparison_that_cannot_be_made_is_refused(names, options, complaint):
    logged("a", "08:00 a set_out")
    logged("b", "08:00 b set_out")

    with pytest.raises(InputError, match=complaint):
        compare_logs(list(names), **options)
