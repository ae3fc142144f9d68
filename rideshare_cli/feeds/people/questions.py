"""Tells what each heading of a sign-up sheet asks, and reads answers as people give them."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

from ..files.values import parse_count, parse_number, parse_yes_or_no

_HOMEWARD = r"(back|return|home)"
_NUMBER_OF = r"(how many|number of|no of|#)"
_WHEN = r"\b(when|time|earliest|latest)\b.*"
#: A heading means the first of these that it matches. "" is for what only looks like another.
_QUESTIONS = [
    ("", r"^(timestamp|(start|completion|last modified|submission|submitted) (time|date|at))$",
        r"diet|allerg|\bfood|\bmeal|emergency|next of kin|\b(company|organi[sz]ation)\b",
        r"\bcar (reg|make|model|colou?r|number)|\b(registration|number plate|licen[cs]e)\b",
        r"^(destination|to|venue|ip address)$|\bwork (address|post ?code)|\b(consent|agree)\b",
        r"\b(share|sharing) (my|your) (?!car)|\b(dinner|table|seating|parking)\b"),
    ("id", r"^((guest|person|member|staff) )?id$"),
    ("email", r"\be ?mail|^username$"),
    ("phone", r"phone|\b(mobile|tel|cell|whatsapp)\b|contact (number|no)"),
    ("lat", r"^((home|origin|from) )?lat(itude)?$"),
    ("lon", r"^((home|origin|from) )?(lon|lng|long|longitude)$"),
    ("max_detour", r"detour|out of your way"),
    ("max_walk", r"\b(max(imum)?|far|distance|longest)\b.*\bwalk|\bwalk.*\b(distance|limit)\b"),
    ("max_changes", r"\b(max(imum)?|how many|most)\b.*\b(changes|transfers)\b"),
    ("step_free", r"step ?free|wheelchair"),
    ("home_by", rf"^return latest$|\b{_HOMEWARD} (by|before)\b|{_WHEN}\b(be|get) (back|home)"),
    ("earliest", r"^earliest( departure| time)?$|^(not before|depart after)$",
        rf"{_WHEN}\b(set (off|out)|leave home)"),
    ("leave_after", r"^(return earliest|return time|leave after|leav(e|ing)( at| time)?)$",
        rf"{_WHEN}\b(leav(e|ing)|go(ing)? (home|back)|return(ing)?)\b"),
    ("arrive_by", r"^(latest|arriv(e|al)( time)?)$|\b(arrive|there) (by|before)\b",
        rf"{_WHEN}\b(arriv|be there)"),
    ("back", r"^(back|return(ing)?|return (trip|journey))$|\b(need|want)\b.*\breturn\b",
        rf"\b(need|want)\b.*\b(way|journey|trip|travel|transport|get) {_HOMEWARD}\b"),
    ("passengers", r"^(passengers|people|heads|(party|group) size|size of (your )?(party|group))$",
        r"seats (do you )?(need|required)"),
    ("seats", r"\bseats?\b|\b(spaces|places)\b.*\b(car|spare|free|offer)",
        r"\b(spare|free) (spaces|places)",
        rf"{_NUMBER_OF}.*\b(can|could) you (take|carry|give|drive|fit)"),
    ("extra_people", r"plus (one|1)s?|\b(additional|extra|other) (guests|people)\b",
        rf"{_NUMBER_OF}.*\b(bringing|with you|excluding|not including)"),
    ("passengers", rf"{_NUMBER_OF}.*\b(people|guests|passengers|party|group|of you|attend)"),
    ("with", r"^with$|companion",
        r"\b(travel(s|l?ing)?|(com|rid|shar)(e|es|ing)( a car)?|go(es|ing)?) with\b"),
    ("party", r"^(party|group|household|family)$|^(party|group|household) name$"),
    ("needs_lift", r"\b(needs?|want|like|require)\b(?!.*\b(offer|give)\b).*\b(lift|ride)\b"),
    ("offers_lift", r"\b(offer|giv(e|ing))\b.*\b(lifts?|rides?)\b",
        r"\b(take|carry) (passengers|others)"),
    ("role", r"^role$|^driver (or )?(passenger|rider)$"),
    ("postcode", r"post(al)? ?code|\bzip\b"),
    ("town", r"^(home |your )?(town|city|village)(( or)? (town|city|village))*$"),
    ("home", r"^(your )?(home|origin|from|start|location|street|station)$",
        r"\baddress\b(?! line [2-9])|\bwhere\b.*\b(live|from|based|start(ing)?|pick(ed)?)\b",
        r"\b(coming|travel+ing|leaving|starting|setting off) from\b|\bwhich (town|station)",
        r"\b(starting point|pick ?up|(nearest|home|local) station|home location)\b"),
    ("car", r"\b(car|vehicle|driv(e|es|er|ing))\b|\bhow\b.*\b(travel|get(ting)? there)",
        r"^(mode of )?transport$"),
    ("needs", r"\b(needs|access(ibility)?|mobility|disabilit|requirements)",
        r"\bwe (should|need to) know\b"),
    ("coming", r"^(rsvp|attending|attendance|coming)$",
        r"^(are|will|can) you( be)?( able to)? (com(e|ing)|attend(ing)?|join(ing)?|make it)\b"),
    ("first_name", r"\b(first|given) ?names?\b|forename"),
    ("last_name", r"(?<!first and )\b(last|family) ?name\b|surname"),
    ("name", r"^((full|guest|guest s|attendee|person) )?names? ?[12]?$|\byour (full )?name\b",
        r"^(guest|who|person|attendee|travel+er|passenger|who are you)$|^first and last name$"),
]  # fmt: skip
_PATTERNS = [(meaning or None, re.compile("|".join(ways))) for meaning, *ways in _QUESTIONS]
_LONGEST_HEADING = 300

_NUMBERS = "zero one two three four five six seven eight nine ten".split()  # noqa: SIM905
_UNSURE = re.compile(r"^(maybe|perhaps|possibly|probably|not sure|unsure|don t know|tbc|tbd)\b")
_YES = re.compile(r"^(yes|yeah|yep|yup|sure|of course|definitely|accepts?|attending)\b")
_NO = re.compile(r"\b(no|not|nope|nah|none|don t|dont|won t|can t|cant|cannot|unable|declines?)\b")
_CARRIED = re.compile(
    r"\b(need|needs|passenger|rider|train|bus|coach|tram|walk(ing)?|cycl\w+|bike|taxi|public)\b"
    r"|^(a )?(lift|ride)( please)?$"
)
_AT_THE_WHEEL = re.compile(r"\b(car|driv(e|er|ing)|van|offer|either|both)\b")
_SEATS = re.compile(r"\b(\w+) (?:spare |free |more )?(?:seats?|spaces?|passengers?)|\btake (\w+)")
_STEP_FREE = re.compile(
    r"wheel ?chair|step ?free|mobility scooter|\b(pram|pushchair|buggy)\b"
    r"|\b(no|avoid|can t|cannot|unable to)\b( \w+){,2} (steps|stairs)"
)


def words_of(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+|#", unicodedata.normalize("NFKC", text).casefold()))


def meanings_of(header: Sequence[str]) -> list[str | None]:
    """What is in brackets is read only where the rest says nothing."""
    found = []
    for heading in header:
        heading = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading[:_LONGEST_HEADING])
        heading = re.sub(r"^\s*\d+[.)] ", "", heading).replace("+1", "plus 1")
        readings = (words_of(re.sub(r"\([^)]*\)", "", heading)), words_of(heading))
        matches = (name for words in readings for name, each in _PATTERNS if each.search(words))
        found.append(next(matches, None))
    if "completion time" in map(words_of, header):  # a form's own count of its answers
        return [None if meaning == "id" else meaning for meaning in found]
    return found


def is_unsure(text: str) -> bool:
    return text.strip() == "?" or bool(_UNSURE.search(words_of(text)))


def parse_answer(text: str) -> bool:
    """Yes or no, perhaps in a sentence."""
    with suppress(ValueError):
        return parse_yes_or_no(text)
    words = words_of(text)
    if _YES.search(words):
        return True
    if _NO.search(words):
        return False
    if re.search(r"^(i|we) (am|are|m|re|ll|will|do|can|have)\b|\baccepts?\b", words):
        return True
    raise ValueError("is not yes or no")


def parse_car(text: str) -> bool:
    words = words_of(text)
    if not _YES.search(words):
        if _SEATS.search(words) and _AT_THE_WHEEL.search(words) and not _CARRIED.search(words):
            return True  # "Driving, no spare seats"
        if _CARRIED.search(words) or _NO.search(words):
            return False
        if _AT_THE_WHEEL.search(words):
            return True
    return parse_answer(text)


def seats_within(text: str) -> int | None:
    """As in "Yes, and I can take 2"."""
    found = _SEATS.search(words_of(text))
    try:
        return parse_people(found[1] or found[2]) if found else None
    except ValueError:
        return None


def parse_people(text: str) -> int:
    """A count, as in "2", "two", "3 spare seats" or "4+". Of "2-3", the fewer."""
    with suppress(ValueError):
        return parse_count(text)
    with suppress(ValueError):
        if (number := parse_number(text)).is_integer() and "," not in text:
            return parse_count(f"{number:.0f}")
    if text.startswith("#"):
        raise ValueError("is a spreadsheet's error. Mend its formula")
    words = words_of(text).split()
    numbers = [int(w) if w.isdecimal() else _NUMBERS.index(w) for w in words if _is_count(w)]
    is_range = len(numbers) == 2 and re.search(r"\w ?(-|–|or|to) ?\w", text)
    if (len(numbers) == 1 or is_range) and not re.search(r"^[-−]|\d[.,]\d", text):
        return min(numbers)
    if not numbers and (_NO.search(" ".join(words)) or words in (["nil"], ["full"])):
        return 0
    raise ValueError("is not a whole number. Write it in figures, such as 2")


def _is_count(word: str) -> bool:
    return word in _NUMBERS or (word.isdecimal() and len(word) <= 3)


def needs_no_steps(text: str) -> bool:
    words = words_of(text)
    denied = re.search(r"\b(no|not|don t)\b( \w+){,2} (wheel ?chair|step ?free)", words)
    return bool(_STEP_FREE.search(words)) and not denied
