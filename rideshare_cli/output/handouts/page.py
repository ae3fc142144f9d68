"""A handout as one web page, for a phone or a printer."""

import re
from urllib.parse import quote

from ..handout import Contact, Handout
from ..page import static_page
from .cards import cards

_EMAIL = re.compile(r"[^\s@,;<>]+@[^\s@,;<>]+")
_PHONE = re.compile(r"\+?[0-9]{5,15}")


def handout_page(handout: Handout, calendar: str | None, calendar_name: str) -> str:
    """It carries its own copy of the `calendar`, so that it can be sent alone."""
    return static_page(
        "handout",
        title=handout.name or handout.id,
        subtitle=handout.title,
        notes=handout.notes,
        handout=handout,
        cards=cards(handout.journeys),
        contacts=[(contact, _links(contact)) for contact in handout.contacts],
        calendar=calendar,
        calendar_name=calendar_name,
    )


def _links(contact: Contact) -> list[tuple[str, str]]:
    """Each as it was written, with its link only if it is plainly a number or an address."""
    digits = re.sub(r"\(0\)(?<=....)|[\s().-]", "", contact.phone)
    call = f"tel:{digits}" * bool(_PHONE.fullmatch(digits))
    address = quote(contact.email, safe="@", errors="replace")
    write = f"mailto:{address}" * bool(_EMAIL.fullmatch(contact.email))
    return [(text, link) for text, link in ((contact.phone, call), (contact.email, write)) if text]
