"""Tables and timelines on a plan's page, in a real browser."""

from playwright.sync_api import expect

from rideshare_cli.output.page import page
from rideshare_cli.output.plan.view import plan_view
from rideshare_cli.output.sections import Cell, Picture, Section, Span, Table, Timeline
from rideshare_cli.output.view import View
from tests.support.handouts import released

ODD = "</td><b id=x>&amp; #1?"


def test_sections_alone_make_a_page_with_no_script_that_fits_a_phone(show):
    spans = [Span(8 * 3600, 9 * 3600, "Empty"), Span(9 * 3600, 11 * 3600 + 1800, "Carrying", ODD)]
    picture = Picture('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>', ODD)
    section = Section(
        title=ODD, table=Table(["Who", "Why"], [[ODD, "W" * 200]]), picture=picture,
        timeline=Timeline([("Bus", spans)], ["Carrying", "Empty"]),
    )  # fmt: skip

    shown = show(
        page(View(title="t", subtitle="", figures=[], notes=[], sections=[section])), width=320
    )

    expect(shown.locator("script, #map, #x")).to_have_count(0)
    expect(shown.locator("h2, td:first-child")).to_have_text([ODD, ODD])
    assert shown.evaluate("document.querySelector('.scrolls').scrollWidth") < 320
    assert shown.evaluate("document.images[0].naturalWidth") == 9
    bar = shown.locator(".lanes rect.kind-0")
    assert (bar.get_attribute("x"), bar.get_attribute("width")) == ("25.00%", "62.50%")


def test_a_name_leads_to_its_itinerary_and_the_page_prints_whole_or_in_part(show):
    view = plan_view(released("plan-tickets", L=ODD), None)
    view.leading = [Section(title="First", table=Table(["Who"], [[Cell("see", person=ODD)]]))]
    view.sections = [Section(title="Second"), Section(title="Third")]
    shown = show(page(view))

    shown.click("td a")
    expect(shown.locator("#itinerary h2")).to_have_text(ODD)
    shown.click("nav >> text=Third")
    expect(shown.locator("#itinerary h2")).to_have_text(ODD)

    shown.evaluate("window.print = () => {}; $('print').click()")
    shown.emulate_media(media="print")
    expect(shown.locator("h2:visible")).to_have_text([ODD])
    shown.evaluate("onafterprint()")
    expect(shown.locator("h2:visible")).to_have_text(["First", "Second", "Third"])
