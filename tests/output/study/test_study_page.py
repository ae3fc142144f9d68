"""An experiment's page, in a real browser."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from rideshare_cli import import_files, run_experiment
from tests.support.timetables import DAY, gtfs, write

ODD = "</svg><b id=x>&amp;{{7*7}} $駅$ " + "W" * 80
SCENARIO = f"date = {DAY}\nrepetitions = 2\n[demand]\ncount = 8\nflows = 'flows.csv'\n"
EXPRESS = f"""
[[networks]]
name = "{ODD}\\u0007"
[[networks.add_lines]]
name = "Express"
stops = ["A", "D"]
minutes = [10]
first = "07:00"
last = "07:00"
every = 60
"""
ALL_DRAWN = "[...document.images].map((image) => image.naturalWidth > 0)"


@pytest.fixture
def study(show):
    import_files(gtfs("A B C D \n T 08:00 - - 08:40"))
    write("flows.csv", "from,to,trips\nA,D,1")

    def study(more, width):
        report = run_experiment(write("my-study.toml", SCENARIO + more), "out", jobs=1)
        return report, show(Path(report["files"][-1]).read_text(), width)

    return study


def test_it_has_the_sentences_and_charts_and_fits_a_phone(study):
    report, page = study("[grid]\ngroup_size = [2, 4, 8]\nfares = ['paper']" + EXPRESS, 320)

    assert page.title() == "Experiment: my-study"
    assert page.locator("#conclusions :is(p, li)").all_inner_texts() == [
        each.replace("\a", "\ufffd") for each in report["conclusions"]
    ]
    assert ODD in page.inner_text("#conclusions")
    assert page.locator("#x").count() == 0
    assert page.evaluate(ALL_DRAWN) == [True] * 4
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    expect(page.locator("#cells tr").nth(2).locator("td")).to_have_text(
        ["base", "4", "8", "8", "8", "60.0%", "40.0 min", "0.0%", "128", "320", "min"]
    )


def test_a_change_is_drawn_on_its_side_of_the_baseline(study):
    _, page = study("[grid]\ngroup_size = [4, 2, 8]", 1280)

    saving = page.locator("#changes figure", has_text="Saving from sharing")

    expect(saving.locator(".change b")).to_have_text(["-20.0 points", "+10.0 points"])
    fewer, more = (dot.bounding_box()["x"] for dot in saving.locator("circle").all())
    zero = saving.locator(".zero").first.bounding_box()["x"]
    assert (zero - fewer) / (more - fewer) == pytest.approx(2 / 3, abs=0.03)


def test_mixes_of_changes_are_a_click_away(study):
    _, page = study("[grid]\ngroup_size = [2, 3, 4, 8]" + EXPRESS, 375)

    expect(page.locator("#conclusions li:visible")).to_have_count(4)
    page.click("summary")
    expect(page.locator("#conclusions li:visible")).to_have_count(7)


def test_one_cell_has_no_empty_charts(study):
    _, page = study("", 375)

    expect(page.locator("h2")).to_have_text(
        ["What it found", "The means", "A sample of groups of up to 4"]
    )
    assert page.evaluate(ALL_DRAWN) == [True]
