import pytest

from rideshare_cli import Settings, generate_demand, import_files, plan_journeys
from rideshare_cli.resources import data_folder
from rideshare_cli.sharing.published.published import Published
from tests.support.timetables import DAY


@pytest.mark.parametrize("change_penalty", [0, 30])
def test_a_solo_journey_stands_for_its_route_only_where_that_is_exact(monkeypatch, change_penalty):
    import_files(data_folder("sample"))
    generate_demand(date=DAY, count=80, profile="daytime")
    settings = Settings(method="published", engine="native", jobs=1, change_penalty=change_penalty)

    quick = plan_journeys(date=DAY, settings=settings)
    monkeypatch.setattr(Published, "_follows", lambda *_: False)

    assert plan_journeys(date=DAY, settings=settings) == quick
