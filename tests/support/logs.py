"""Event logs, saved as the commands save them."""

import json

from tests.support.cars import row
from tests.support.timetables import write


def request_lines(*written):
    """A dictionary is a line as it stands."""
    return [json.dumps(each if isinstance(each, dict) else row(each)) for each in written]


def saved(name, events):
    write(name, "".join(f"{json.dumps(event)}\n" for event in events))
    return name


def logged(name, *written):
    """A simulation's log, from events such as "08:00 ann board T1"."""
    rows = (",".join(each.split()) for each in written)
    write(name, "\n".join(["time,agent,event,vehicle", *rows]))
    return name
