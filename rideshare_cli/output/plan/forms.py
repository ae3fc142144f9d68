from ..forms import Forms
from ..page import page
from .data import plan_csv, plan_features
from .handouts import plan_handouts
from .sheets import plan_sheets
from .text import plan_lines
from .view import plan_view

FORMS = Forms(
    lines=plan_lines,
    csv=plan_csv,
    features=plan_features,
    sheets=plan_sheets,
    page=lambda plan, backdrop: page(plan_view(plan, backdrop.timetable), backdrop.title),
    drawn_on="timetable",
    handouts=plan_handouts,
)
