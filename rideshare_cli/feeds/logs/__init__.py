"""Reads an event log: the dispatcher's lines, a simulation's log, or a car plan's rides."""

from ...errors import InputError
from ...model.event_log import EventLog
from ..files.files import File, explained
from ..files.limits import LimitError
from ..files.text import head_text
from .dispatcher import is_event_line, read_event_lines
from .results import read_log_table, read_result

MOST_BYTES = 256 * 2**20


def read_log(file: File) -> EventLog:
    with explained(file):
        if file.size > MOST_BYTES:
            raise LimitError(
                f"it is over {MOST_BYTES // 2**20} MB, the limit for a log. Give fewer days"
            )
        if not (head := head_text(file).strip()):
            raise InputError("it is empty. Run the command that writes it again")
        if not head.startswith(("{", "[")):
            return read_log_table(file)
        return read_event_lines(file) if is_event_line(file) else read_result(file)
