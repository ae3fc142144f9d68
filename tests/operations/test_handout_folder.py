"""The folder of handouts: its names, and what a second run does to it."""

import csv
import io
import json
import re
from pathlib import Path

import pytest

from rideshare_cli import InputError, render, write_handouts
from tests.support.handouts import RELEASED, handed, released
from tests.support.timetables import write

NAMES = [
    "Ann", "ann", "ANN ", "Ann-2", "Ánn", "../../Ann", "C:\\Ann", "CON", "nul.txt", "com1", "index", ".", "..", "",
    "-rf", "李雷", "x" * 300, "x" * 301, "a\x00b", ".handouts", "Ann.", "Siân O'Neill",
]  # fmt: skip


def crowd(*names):
    plan = released("plan-tickets")
    alone = next(each for each in plan["travellers"] if each["id"] == "Sample L")
    return plan | {"travellers": [json.loads(json.dumps(alone)) | {"id": name} for name in names]}


def files():
    return {path.name: path.read_bytes() for path in Path("out").iterdir()}


def test_names_are_safe_and_distinct_on_any_file_system():
    own = handed(crowd(*NAMES))

    stems = {who: Path(each.entry["page"]).stem for who, each in own.items()}
    assert len({stem.casefold() for stem in stems.values()}) == len(NAMES)
    assert all(re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9-]{0,70}", stem) for stem in stems.values())
    assert not {"con", "nul", "com1", "index"} & {stem.casefold() for stem in stems.values()}
    assert (stems["Ann"], stems["Siân O'Neill"], stems["李雷"]) == ("Ann", "Sian-ONeill", "LiLei")
    assert [path.name for path in Path().iterdir()] == ["out"]
    assert len(files()) == 3 * len(NAMES) + 1


def test_two_with_one_id_are_both_handed_something():
    written = write_handouts(crowd("Ann", "Ann"), "out")["handouts"]

    assert [Path(each["page"]).name for each in written] == ["Ann.html", "Ann-2.html"]


def test_a_second_run_says_who_has_changed_and_leaves_nothing_stale():
    write_handouts(crowd("Ann", "Bob", "Cy"), "out")
    write("out/seating.html", "mine")
    before, plan = files(), crowd("Ann", "Bob", "Dee")
    plan["travellers"][1]["legs"][0]["departs"] = "2030-05-14T08:35:00+01:00"

    lines = render(write_handouts(plan, "out")).splitlines()

    assert lines[1:] == [
        "Changed, so send again: Bob.",
        "New: Dee.",
        "As they were: 1.",
        "No longer in the plan, so their files are deleted: Cy.",
    ]
    assert {name for name in before if files().get(name) == before[name]} == {
        *("Ann.html", "Ann.ics", "Ann.txt", "seating.html")
    }
    assert not list(Path("out").glob("Cy*"))


def test_a_file_never_passes_to_a_namesake():
    write_handouts(crowd("Ann", "ann"), "out")

    own = handed(crowd("ANN", "ann"))

    assert [Path(each.entry["page"]).name for each in own.values()] == ["ANN-3.html", "ann-2.html"]


def test_the_users_own_file_is_not_overwritten(caplog):
    write("out/ann.txt", "mine")

    assert Path(handed(crowd("Ann"))["Ann"].entry["page"]).name == "Ann-2.html"
    assert files()["ann.txt"] == b"mine"
    assert "is not a handout" in caplog.text


def test_an_edited_handout_stays_until_it_is_out_of_date_and_is_then_set_aside():
    write_handouts(crowd("Ann", "Bob"), "out")
    for who in ("Ann", "Bob"):
        write(f"out/{who}.txt", f"Dear {who}")
    Path("out/Ann.html").unlink()

    write_handouts(crowd("Ann", "Bob"), "out")
    assert files()["Ann.txt"] == b"Dear Ann"
    assert "Ann.html" in files()
    write_handouts(crowd("Ann"), "out", title="New")

    assert files()["Ann.txt"].startswith(b"Ann: New")
    assert (files()["Ann.txt.edited"], files()["Bob.txt.edited"]) == (b"Dear Ann", b"Dear Bob")
    assert "Bob.txt" not in files()


def test_a_link_in_a_handouts_place_is_not_written_through():
    write_handouts(crowd("Ann"), "out")
    Path("out/Ann.txt").unlink()
    Path("out/Ann.txt").symlink_to(write("mine.txt", "mine").resolve())

    write_handouts(crowd("Ann"), "out", title="New")

    assert Path("mine.txt").read_text() == "mine"


def test_a_run_that_fails_leaves_the_folder_as_it_was():
    write_handouts(crowd("Ann", "Bob"), "out")
    before = files()

    def stop(task, done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_handouts(crowd("Ann", "Cy"), "out", title="New", progress=stop)

    assert files() == before


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda text: text[:50], "is damaged"),
        (
            lambda text: text.replace('"stem":"Ann"', '"stem":"../Ann"'),
            "lists what is not a handout",
        ),
        (lambda text: text.replace('"format":1', '"format":2'), "newer rideshare"),
    ],
)
def test_a_bad_record_is_refused_and_nothing_is_touched(change, said):
    write_handouts(crowd("Ann"), "out")
    write("out/.handouts.json", change(Path("out/.handouts.json").read_text()))
    before = files()

    with pytest.raises(InputError, match=said):
        write_handouts(crowd("Bob"), "out")

    assert files() == before


def test_handouts_whose_record_is_lost_are_not_left_to_go_stale():
    write_handouts(crowd("Ann"), "out")
    Path("out/.handouts.json").unlink()

    with pytest.raises(InputError, match="Delete the old handouts"):
        write_handouts(crowd("Ann"), "out")


def test_the_command_lists_them_for_a_mail_merge(rideshare):
    plan = released("plan-tickets", A="=1+1")

    listed = rideshare(
        "handouts", "-", "-o", "a/b", "--format", "csv", stdin=json.dumps(plan)
    ).stdout

    first, second, *_ = csv.DictReader(io.StringIO(listed))
    assert (first["id"], first["status"]) == ("'=1+1", "new")
    assert second["message"] == Path(second["text"]).read_text()


def test_the_command_explains_a_wrong_output_or_plan(rideshare):
    plan = RELEASED / "plan-tickets.json"

    assert (
        "Give --output a folder"
        in rideshare("handouts", plan, "-o", write("f", ""), status=1).stderr
    )
    assert "must be a folder" in rideshare("handouts", plan, "-o", "-", status=2).stderr
    assert "is not JSON" in rideshare("handouts", write("t.csv", "id\n"), status=1).stderr
    assert not Path("handouts").exists()
