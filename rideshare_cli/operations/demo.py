"""Plans the packaged sample."""

import tempfile
from pathlib import Path
from typing import Literal, overload

from ..errors import InputError
from ..model.documents.event_reports import EventReport
from ..model.documents.reports import PlanReport
from ..model.settings import Settings
from ..resources import data_folder
from . import Progress, no_progress
from .importing import import_files
from .planning import plan_journeys

SAMPLE_DATE = "2030-05-14"


@overload
def demo(
    job: Literal["plan"] = ..., *, settings: Settings | None = ..., progress: Progress = ...
) -> PlanReport: ...
@overload
def demo(job: Literal["event"], *, progress: Progress = ...) -> EventReport: ...
def demo(
    job: str = "plan", *, settings: Settings | None = None, progress: Progress = no_progress
) -> PlanReport | EventReport:
    """Import a made-up Yorkshire timetable into a temporary store, and plan a dozen travellers.

    With the job "event", plan a party's guests there and back instead.
    """
    if job == "event":
        from .events import sample_event

        return sample_event(progress)
    if job != "plan":
        raise InputError(f"There is no demo {job!r}. Use plan or event.")
    with tempfile.TemporaryDirectory(prefix="rideshare-") as folder:
        db = Path(folder, "demo.db")
        import_files(data_folder("sample"), db=db, progress=progress)
        return plan_journeys(db=db, date=SAMPLE_DATE, settings=settings, progress=progress)
