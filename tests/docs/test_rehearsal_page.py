from tests.docs.test_guides import ROOT, _clone, follow  # noqa: F401


def test_the_example_works_as_written(monkeypatch):
    monkeypatch.delenv("RIDESHARE_COMPILE")  # eight people are quicker without

    printed = follow((ROOT / "docs" / "reference" / "rehearsal.md").read_text())

    assert "From least to most real" in printed
