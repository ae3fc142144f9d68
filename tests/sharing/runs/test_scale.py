"""Many travellers: cores, clusters and interruptions never change the plan."""

import json
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import distributed
import psutil
import pytest

from rideshare_cli import PlannerError, Settings, import_files, plan_journeys, verify_plan
from rideshare_cli.resources import data_folder
from rideshare_cli.sharing import pipeline
from rideshare_cli.sharing.improved import overlap_grouping
from rideshare_cli.sharing.improved.improved import Improved
from rideshare_cli.sharing.published import grouping
from tests.operations import test_doors
from tests.support.cars import osm
from tests.support.planners import stand_in
from tests.support.surveying import as_if_large
from tests.support.timetables import DAY, gtfs, write

PLACES = ["York", "Leeds", "Hull", "Skipton", "Selby", "Sheffield", "Huddersfield", "Malton"]


@pytest.fixture(autouse=True)
def _demand():
    chance = random.Random(0)
    hours = [chance.randint(7, 10) for _ in range(160)]
    rows = [
        f"{','.join(chance.sample(PLACES, 2))},{hour}:00,{hour + 4}:00,{f'p{n // 2}' * (n < 20)}"
        for n, hour in enumerate(hours)
    ]
    import_files(
        [
            *data_folder("sample").glob("*.xml"),
            write("trips.csv", "\n".join(["from,to,earliest,latest,party", *rows])),
        ]
    )


def plan(progress=lambda *_: None, **settings):
    return plan_journeys(
        date=DAY, settings=Settings(**{"engine": "native", "jobs": 1} | settings), progress=progress
    )


@pytest.mark.parametrize(
    ("method", "engine"), [("improved", "native"), ("improved", "pddl"), ("published", "pddl")]
)
def test_shards_cells_and_processes_give_one_true_plan(method, engine, monkeypatch):
    if engine == "native":
        as_if_large(monkeypatch)
    monkeypatch.setattr(overlap_grouping, "_SHARD_SIZE", 30)
    monkeypatch.setattr(grouping, "_CELL", 30)

    one, three = (plan(method=method, engine=engine, jobs=jobs) for jobs in (1, 3))

    assert one == three
    assert verify_plan(one)["breaches"] == []
    assert one["summary"]["sharing"] > 100
    assert psutil.Process().children() == []


def interrupt_at(groups):
    def progress(task, done, total):
        if task == "Planning groups" and done >= groups:
            raise KeyboardInterrupt

    return progress


def journals():
    return list(Path(os.environ["XDG_CACHE_HOME"]).glob("rideshare/runs/*"))


@pytest.mark.parametrize("cut_bytes", [0, 7])
def test_a_run_resumes_without_redoing_finished_groups(cut_bytes, monkeypatch, caplog):
    whole = plan()
    with pytest.raises(KeyboardInterrupt):
        plan(interrupt_at(20))
    (journal,) = journals()
    os.truncate(journal, journal.stat().st_size - cut_bytes)
    planned, real = [], Improved.plan
    monkeypatch.setattr(Improved, "groups", lambda *_: pytest.fail("grouped again"))
    monkeypatch.setattr(
        Improved, "plan", lambda *a, **k: planned.append(threading.get_ident()) or real(*a, **k)
    )

    assert plan(resume=True, time_limit=99) == whole

    left = len(whole["groups"]) - 20 + bool(cut_bytes)
    assert planned.count(planned[-1]) == left
    assert "Resuming" in caplog.text
    assert journals() == []


def test_a_run_with_other_options_is_not_resumed(caplog):
    with pytest.raises(KeyboardInterrupt):
        plan(interrupt_at(20))

    assert plan(resume=True, group_size=3) == plan(group_size=3)
    assert "Starting afresh" in caplog.text


def test_a_long_run_mentions_the_native_engine_once(monkeypatch, caplog):
    plan(engine="pddl")
    assert "--engine native" not in caplog.text

    monkeypatch.setattr(pipeline, "_LONG_S", 0)
    monkeypatch.setattr(pipeline, "_ESTIMATE_AFTER_S", 0)
    plan(engine="pddl")

    assert caplog.text.count("--engine native") == 1


def test_a_worker_that_dies_is_an_error_that_says_how_to_go_on(monkeypatch):
    parent, real = os.getpid(), Improved.plan
    monkeypatch.setattr(
        Improved, "plan", lambda *a, **k: real(*a, **k) if os.getpid() == parent else os._exit(1)
    )

    with pytest.raises(PlannerError, match="Add --resume"):
        plan(jobs=2)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_workers_and_their_planners_end_with_the_run_and_the_output_is_untouched(number, tmp_path):
    # It fails in the first process, which has another timetabler, and hangs under a worker.
    name = stand_in(f"""
import psutil
if "rideshare_cli" in " ".join(psutil.Process(os.getppid()).parent().cmdline()):
    open({str(tmp_path / "hanging")!r}, "w").close()
    time.sleep(60)""")
    write("plan.json", "earlier")
    options = [
        "--date",
        str(DAY),
        "--method",
        "published",
        "--timetabler",
        f"{name},fast-downward",
        "--jobs",
        "2",
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "rideshare_cli", "plan", *options, "-o", "plan.json"],
        stderr=subprocess.DEVNULL,
    ) as process:
        while not Path("hanging").exists():
            assert process.poll() is None
            time.sleep(0.05)
        family = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(number)

    _, alive = psutil.wait_procs(family, timeout=4)
    assert len(family) >= 3
    assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []
    assert Path("plan.json").read_text() == "earlier"


def test_a_cluster_gives_the_same_plan_with_a_worker_killed_midway(rideshare):
    local = plan(engine="pddl")
    quiet = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **quiet) as cluster:
        killed = []

        def kill_one(task, done, total):
            if task == "Planning groups" and 5 <= done < total and not killed:
                killed.append(cluster.workers[0].pid)
                os.kill(killed[0], signal.SIGKILL)

        assert plan(kill_one, engine="pddl", scheduler=cluster.scheduler_address) == local
        assert killed
        options = ("--date", DAY, "--method", "published", "--engine", "native", "--format", "json")
        remote = rideshare("plan", *options, "--scheduler", cluster.scheduler_address).stdout

    assert json.loads(remote) == plan(method="published")


def test_a_job_from_doors_on_a_map_is_planned_alike_after_it_has_been_sent(monkeypatch):
    """A cluster's workers get no streets, and few of the searches made so far."""
    as_if_large(monkeypatch)
    import_files(
        [gtfs(test_doors.TRAINS, at=test_doors.AT), osm(*test_doors.BANKS, test_doors.BRIDGE)]
    )
    rows = [test_doors.row(f"p{n}", f"-0.{n},0{'.1' * (n % 2)}") for n in range(1, 5)]
    trips = write("doors.csv", "\n".join(["id,from,to", *rows]))
    here = plan_journeys(trips, date=DAY, settings=Settings(engine="native", jobs=1))
    run_batches = pipeline.run_batches
    monkeypatch.setattr(
        pipeline,
        "run_batches",
        lambda job, *rest: run_batches(pickle.loads(pickle.dumps(job)), *rest),
    )

    sent = plan_journeys(trips, date=DAY, settings=Settings(engine="native", jobs=2))

    assert (sent, here["summary"]["sharing"]) == (here, 4)


def test_an_address_that_is_no_address_is_explained(rideshare):
    assert (
        "No Dask scheduler answers"
        in rideshare("plan", "--scheduler", "nonsense://", status=3).stderr
    )
