"""Handouts, read back as those who are sent them would."""

import base64
import json
import re
from pathlib import Path

import icalendar
import lxml.html

from rideshare_cli import write_handouts

RELEASED = Path(__file__).parents[1] / "compatibility" / "efb517e"


def released(name, **renamed):
    """A plan that the first release wrote. `A="Ann"` renames Sample A."""
    text = (RELEASED / f"{name}.json").read_text()
    for letter, who in renamed.items():
        text = text.replace(f'"Sample {letter}"', json.dumps(who))
    return json.loads(text)


class Handed:
    def __init__(self, entry):
        self.entry = entry
        self.html = Path(entry["page"]).read_text("utf-8")
        self.ics = Path(entry["calendar"]).read_bytes()
        self.message = Path(entry["text"]).read_text("utf-8")
        self.tree = lxml.html.fromstring(self.html)
        self.page = " ".join(" ".join(self.tree.body.itertext()).split())
        self.events = icalendar.Calendar.from_ical(self.ics).walk("VEVENT")

    @property
    def times(self):
        return [
            tuple(e.decoded(end).isoformat() for end in ("dtstart", "dtend")) for e in self.events
        ]

    @property
    def steps(self):
        return [" ".join(" ".join(li.itertext()).split()) for li in self.tree.xpath("//ol/li")]

    @property
    def everything(self):
        """All that could be dug out of their files, the page's own copy of the calendar too."""
        inner = "".join(
            base64.b64decode(d).decode() for d in re.findall(r'base64,([^"]*)', self.html)
        )
        unfolded = (self.ics.decode() + inner).replace("\r\n ", "").replace("\\,", ",")
        return "\n".join(
            [re.sub(r'base64,[^"]*', "", self.html), self.page, self.message, unfolded]
        )


def handed(plan, folder="out", **options):
    return {
        entry["id"]: Handed(entry) for entry in write_handouts(plan, folder, **options)["handouts"]
    }
