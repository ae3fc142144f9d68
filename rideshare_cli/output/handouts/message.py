"""A handout as plain text: a short message to paste, and the details of a calendar's entry."""

from collections.abc import Iterable, Iterator, Sequence

from ..handout import Contact, Handout, Journey
from ..words import count, one_line
from .cards import card_of, cards

_MOST_JOURNEYS, _MOST_CONTACTS, _MOST_PAYMENTS = 4, 5, 7
_LONGEST_DAYS = 80  # characters


def message(handout: Handout) -> str:
    own, said = cards(handout.journeys), ""
    parts = [
        [f"{handout.name or handout.id}: {handout.title}"],
        [*handout.warnings, *handout.summary],
    ]
    for card, days in own[:_MOST_JOURNEYS]:
        when = "on the days in your calendar" if len(days) > _LONGEST_DAYS else days
        is_new = when and when != said and when not in handout.title
        heading = f"{card.title}{f', {when}' if is_new else ''}"
        parts.append([f"{heading}:", card.summary] if card.summary else [f"{heading}."])
        said = when
    if rest := len(own[_MOST_JOURNEYS:]):
        parts.append([f"Your page and calendar have {count(rest, 'other journey')}."])
    parts.append(_cut(handout.payments, _MOST_PAYMENTS, "Your page has the rest about money."))
    contacts = list(_contacts(handout.contacts))
    parts.append(_cut(contacts, _MOST_CONTACTS, "Your page has the other contacts."))
    parts.append(list(handout.closing))
    return _paragraphs(parts) + "\n"


def details(handout: Handout, journey: Journey) -> str:
    """All that is needed on the day, for someone who has only their calendar to hand."""
    card = card_of(journey)
    steps = []
    for row in card.rows:
        spot = " ({:.5f}, {:.5f})".format(*row.position) if row.position else ""
        steps.append(f"{row.time}{f' ({row.day})' * bool(row.day)} {row.place}{spot}")
        steps += [f"· {line}" for line in row.directions]
    # Over several days, what is paid belongs to no one entry.
    is_one_day = len({each.day for each in handout.journeys}) == 1
    return _paragraphs([
        handout.warnings if is_one_day else (),
        steps,
        card.notes,
        handout.payments if is_one_day else (),
        _contacts(handout.contacts),
        handout.closing,
    ])  # fmt: skip


def _cut(lines: Sequence[str], most: int, rest: str) -> list[str]:
    return [*lines[: most - 1], rest] if len(lines) > most else list(lines)


def _contacts(contacts: Iterable[Contact]) -> Iterator[str]:
    for contact in contacts:
        if ways := ", ".join(filter(None, (contact.phone, contact.email))):
            yield f"{contact.role}: {contact.name}, {ways}"


def _paragraphs(parts: Iterable[Iterable[str]]) -> str:
    return "\n\n".join(filter(None, ("\n".join(map(one_line, filter(None, p))) for p in parts)))
