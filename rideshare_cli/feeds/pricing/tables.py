"""Reads tables of replies: to today's offers, and to past ones."""

from collections.abc import Iterator
from itertools import islice

from ...errors import InputError, all_problems
from ...model.offers import PastOffer, Reply
from ..files.files import File, explained
from ..files.tables import Columns, clean, read_table
from ..files.values import number_from, parse_count, parse_delay
from ..people import bookings
from ..people.rows import TOO_MANY_CELLS, Row
from .values import meaning_of, parse_amount, parse_moment

MOST_BYTES, MOST_ROWS = 8 * 2**20, 100_000
_MOST_PROBLEMS = 20
_REPLY = ["answer", "response", "accepted", "accept", "accepts", "decision", "replied"]
_PRICE = ["fare", "quoted price", "quote", "offer"]
_REPLIES = Columns(
    {
        "id": bookings.COLUMNS.synonyms["id"],
        "reply": _REPLY,
        "received": ["time", "timestamp", "when", "at", "received at", "replied at", "reply time"],
        "price": _PRICE,
    },
    required=["id", "reply"],
    fallbacks={"id": [["name", "person", *bookings.COLUMNS.synonyms["name"]]]},
)
_HISTORY = Columns(
    {
        "price": _PRICE,
        "km": ["kilometres", "kilometers", "distance km"],
        "reply": _REPLY,
        "passengers": ["seats", "people", "party size"],
        "deviation": ["deviation min", "deviation minutes"],
        "rate": ["price per km", "rate per km", "fare per km", "per km"],
        "miles": ["distance miles", "distance mi"],
    },
    required=["reply"],
)
_KM_A_MILE = 1.609344
_length = number_from(0, 40_000)


def read_replies(file: File, *, has_deadline: bool) -> list[Reply]:
    """A row with an empty reply is no reply. A time matters only to a deadline or a repeat."""
    rows = [(number, row) for number, row in _rows(file, _REPLIES)]
    meanings: dict[str, set[str]] = {}
    for _, row in rows:
        if meaning := meaning_of(row.cells["reply"]):
            meanings.setdefault(row.cells["id"].casefold(), set()).add(meaning)
    replies = []
    for number, row in rows:
        if meaning := meaning_of(said := row.cells["reply"]):
            is_timed = has_deadline or len(meanings[row.cells["id"].casefold()]) > 1
            received = (row if is_timed else Row(row.cells)).value("received", parse_moment)
            price = row.value("price", parse_amount)
            replies.append(Reply(number, row.cells["id"], said, meaning, received, price))
    _refuse_problems([row for _, row in rows])
    return replies


def read_history(file: File) -> list[PastOffer]:
    """An offer with no reply was not accepted. A row with no price was not an offer."""
    rows, offers = [row for _, row in _rows(file, _HISTORY)], []
    columns = rows[0].cells.keys() if rows else {"rate"}
    if "rate" not in columns and not ("price" in columns and columns & {"km", "miles"}):
        raise InputError(
            f"{file.path} does not say what was offered. Give it the columns price and km, or rate."
        )
    for row in rows:
        meaning, rate = meaning_of(row.cells["reply"]), _rate(row)
        if meaning == "unclear":
            row.problems.append(f"reply {row.cells['reply']!r} is not yes or no")
        deviation_min = row.value("deviation", _minutes) or 0
        if rate is not None:
            offers.append(PastOffer(rate, deviation_min, meaning == "yes"))
    _refuse_problems(rows)
    return offers


def _rate(row: Row) -> float | None:
    """The price comes first, as a minimum fare makes it more than the rate says."""
    price, rate = row.value("price", parse_amount), row.value("rate", parse_amount)
    km = row.value("km", _length) or _KM_A_MILE * (row.value("miles", _length) or 0)
    if price is not None and km:
        return price / km / (row.value("passengers", parse_count) or 1)
    if price and rate is None and not row.problems:
        row.problems.append("it has a price but no distance. Fill in km, or remove the row")
    return rate


def _minutes(text: str) -> float:
    try:
        return number_from(0, 1440)(text)
    except ValueError:
        if (delay := parse_delay(text)).percent or delay.seconds is None:
            raise ValueError("is not a number of minutes") from None
        return delay.seconds / 60


def _rows(file: File, columns: Columns) -> Iterator[tuple[int, Row]]:
    with explained(file):
        if file.size > MOST_BYTES:
            raise InputError(f"it is over {MOST_BYTES // 2**20} MB, which is the limit. Shorten it")
        table = read_table(file, columns)
        if len(rows := list(islice(table.rows, MOST_ROWS + 1))) > MOST_ROWS:
            raise InputError(f"it has over {MOST_ROWS:,} rows, which is the limit. Shorten it")
    for number, cells in rows:
        named = {name: clean(cells[place]) for name, place in table.places.items()}
        row = Row(named, f"{file.path}, row {number}")
        row.problems += [TOO_MANY_CELLS] * bool(clean("".join(cells[len(table.header) :])))
        yield number, row


def _refuse_problems(rows: list[Row]) -> None:
    if problems := [f"{row.where}: {problem}." for row in rows for problem in row.problems]:
        raise all_problems(problems[:_MOST_PROBLEMS])
