"""Reads an event's sign-up sheet, as a web form or a spreadsheet gives it."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeVar

from ...errors import InputError
from ...model.documents.event_reports import ColumnReport
from ...model.people.guests import Guest
from ...model.people.sign_ups import joined, once_each
from ..files.files import File, explained
from ..files.tables import Columns, clean, read_table
from ..files.text import guessed_encoding
from ..files.values import number_from, parse_time, parse_walk
from . import questions
from .car_values import MOST_SEATS, parse_detour
from .questions import parse_answer, parse_people, words_of
from .rows import TOO_MANY_CELLS, Row

Value = TypeVar("Value")
MOST_GUESTS = 3000
_MOST_BYTES = 20 * 2**20
_LONGEST_NAME = 200
_STAND_INS = {"name": ("id", "first_name", "last_name"), "home": ("postcode", "town", "lat")}
#: A form may fill these itself and also ask for them. The last that is filled is taken.
_REPEATED = ("name", "email", "phone")
_NO_ANSWER = ("no", "none", "nope", "n a", "na", "nothing", "nobody", "no one", "just me", "alone")


class _Questions(Columns):
    def locate(self, header: Sequence[str]) -> dict[str, list[int]]:
        found = {name: [n] for n, name in enumerate(questions.meanings_of(header)) if name}
        for name, others in _STAND_INS.items():
            if other := next((each for each in others if each in found), None):
                found.setdefault(name, found[other])
        return found


_COLUMNS = _Questions(dict.fromkeys(("name", "home", "car", "seats", "with"), ()), ["name", "home"])


class SignUps(NamedTuple):
    guests: list[Guest]  # a bad row has its `problem`
    columns: list[ColumnReport]
    notes: list[str]


def read_guests(file: File, usual_seats: int) -> SignUps:
    with explained(file):
        if file.size > _MOST_BYTES:
            raise InputError(f"it is over {_MOST_BYTES >> 20} MB. Give only the sheet of guests")
        table = read_table(file, _COLUMNS)
        if len(rows := list(islice(table.rows, MOST_GUESTS + 1))) > MOST_GUESTS:
            raise InputError(f"it has more than {MOST_GUESTS:,} guests. Plan each area's apart")
    places = _places(table.header)
    notes = [f"{note.what[0].upper()}{note.what[1:]}." for note in guessed_encoding(file)]
    answers = []
    for number, cells in rows:
        row = _Answers(places, cells, file.path, number)
        if clean("".join(cells[len(table.header) :])):
            row.problems.append(TOO_MANY_CELLS)
        answers.append(row)
    guests = [row.guest(usual_seats) for row in answers]
    kept = once_each(guests, [row.number for row in answers], "id" in places, notes)
    coming = {n: guest for n, guest in kept.items() if answers[n].is_coming}
    if absent := [guest.name for n, guest in kept.items() if n not in coming]:
        notes.append(f"Not coming, and left out: {', '.join(absent)}.")
    if not coming:
        raise InputError(f"{file.path} has nobody who is coming. Add a row for each guest.")
    notes += (f"{guest.id} {doubt}" for n, guest in coming.items() for doubt in answers[n].doubts)
    wishes = [(answers[n].text("party"), answers[n].text("with")) for n in coming]
    meanings = {place: name for name, own in places.items() for place in own}
    columns: list[ColumnReport] = [
        {"heading": clean(heading), "understood_as": meanings.get(place)}
        for place, heading in enumerate(table.header)
        if clean(heading)
    ]
    return SignUps(joined(list(coming.values()), wishes, notes), columns, notes)


def _places(header: Sequence[str]) -> dict[str, list[int]]:
    """Of several headings with one meaning, its own name wins, and else the first."""
    places = defaultdict(list)
    for place, meaning in enumerate(questions.meanings_of(header)):
        if meaning:
            places[meaning].append(place)
    for name, own in places.items():
        if name not in (*_REPEATED, "car"):
            own[:] = [min(own, key=lambda place: words_of(header[place]) != words_of(name))]
    return dict(places)


class _Answers(Row):
    def __init__(
        self, places: Mapping[str, list[int]], cells: Sequence[str], path: str, number: int
    ) -> None:
        self._filled = {
            name: [text for place in own if (text := clean(cells[place]))]
            for name, own in places.items()
        }
        last = {name: texts[-1] for name, texts in self._filled.items() if texts}
        super().__init__(last, f"{path}, row {number}")
        self.number, self.doubts = number, list[str]()
        self.is_coming = self._sure("coming", parse_answer, "coming") is not False

    def text(self, name: str) -> str:
        text = self.value(name, str) or ""
        return "" if words_of(text) in _NO_ANSWER else text

    def guest(self, usual_seats: int) -> Guest:
        cell = self.cells.get
        name = cell("name") or " ".join(filter(None, map(cell, ("first_name", "last_name"))))
        if not (name := name or cell("id") or ""):
            self.problems.append("the name is empty")
        if len(name) > _LONGEST_NAME:
            self.problems.append(f"the name has more than {_LONGEST_NAME} letters. Shorten it")
        name = name[:_LONGEST_NAME] or f"Row {self.number}"
        has_car, seats = self._car(usual_seats)
        needs = self.text("needs")
        step_free = self._step_free() or questions.needs_no_steps(needs)
        if needs and not step_free:
            self.doubts.append(f"has needs that the plan does not allow for: {needs!r}.")
        guest = Guest(
            id=cell("id") or name,
            name=name,
            home=self._home(),
            where=self.where,
            email=email if "@" in (email := self.text("email")) else "",
            phone=self.text("phone"),
            note=needs,
            has_car=has_car,
            must_drive=has_car and words_of(cell("role") or "") in ("driver", "drive"),
            seats=seats,
            passengers=self._passengers(),
            step_free=step_free,
            max_walk_m=self.value("max_walk", parse_walk),
            max_changes=self.value("max_changes", parse_people),
            max_detour=self.value("max_detour", lambda text: str(parse_detour(text) or "none"))
            or "",
            earliest=self.value("earliest", lambda text: parse_time(text, "earliest")),
            arrive_by=self.value("arrive_by", lambda text: parse_time(text, "latest")),
            leave_after=self.value("leave_after", parse_time),
            home_by=self.value("home_by", lambda text: parse_time(text, "latest")),
            goes_back=self._sure("back", parse_answer, "going home") is not False,
        )
        if TOO_MANY_CELLS in self.problems:
            self.problems[:] = [TOO_MANY_CELLS]
        return replace(guest, problem=" ".join(f"{self.where}: {each}." for each in self.problems))

    def _sure(self, name: str, parse: Callable[[str], Value], taken_as: str) -> Value | None:
        if questions.is_unsure(text := self.cells.get(name, "")):
            self.doubts.append(f"answered {text!r}, and is taken as {taken_as}.")
            return None
        return self.value(name, parse)

    def _car(self, usual_seats: int) -> tuple[bool, int]:
        """A car is counted on only where no answer denies or doubts it."""
        said, seats = [], self._sure("seats", parse_people, "offering no seat")
        if seats is None and self.cells.get("seats"):  # such as "n/a" or "maybe"
            seats = 0
        for name in ("car", "role"):
            for text in self._filled.get(name, ()):
                self.cells = {**self.cells, name: text}
                answer = self._sure(name, questions.parse_car, "having no car")
                is_denied = questions.is_unsure(text) or text.casefold() == "none"
                said += [False] if is_denied else [] if answer is None else [answer]
                seats = questions.seats_within(text) if seats is None else seats
        if self._sure("needs_lift", parse_answer, "able to do without a lift"):
            said.append(False)
        offers = self._sure("offers_lift", parse_answer, "offering no lift")
        if seats is None and self.cells.get("offers_lift"):
            seats = questions.seats_within(self.cells["offers_lift"]) if offers else 0
        if seats and seats > MOST_SEATS:
            self.problems.append(f"seats {seats} is more than {MOST_SEATS}")
        has_car = all(said) if said else bool(offers or seats)
        if seats and not has_car:
            self.doubts.append("offers seats but has no car to count on, so they are not used.")
        return has_car, has_car * (usual_seats if seats is None else seats)

    def _passengers(self) -> int:
        def others(text: str) -> int:
            try:
                return parse_people(text)
            except ValueError:  # "Yes", or the name of a plus-one
                return 1

        count = self.value(
            "passengers", lambda t: 1 if not self.text("passengers") else parse_people(t)
        )
        if count is None:
            count = 1 + (others(text) if (text := self.text("extra_people")) else 0)
        if not 1 <= count <= MOST_SEATS and self.is_coming:
            self.problems.append(f"the row stands for {count} people. Give 1 to {MOST_SEATS}")
        return min(max(count, 1), MOST_SEATS)

    def _step_free(self) -> bool:
        if questions.needs_no_steps(self.cells.get("step_free", "")):
            return True
        return bool(self._sure("step_free", parse_answer, "able to use steps"))

    def _home(self) -> str:
        lat, lon = (
            self.value("lat", number_from(-90, 90)),
            self.value("lon", number_from(-180, 180)),
        )
        if lat is not None and lon is not None:
            return f"{lat:.7f},{lon:.7f}"
        home = self.cells.get("home", "")
        for part in (self.text("town"), self.text("postcode")):
            if part and f" {words_of(part)}" not in f" {words_of(home)}"[-len(part) - 12 :]:
                home = ", ".join(filter(None, (home, part)))
        if not home:
            self.problems.append("the home is empty. Give a postcode, an address, a town or a stop")
        return home
