from ..forms import Forms
from ..page import page
from .data import fleet_csv, fleet_features
from .handouts import fleet_handouts
from .sheets import fleet_sheets
from .text import fleet_lines
from .view import fleet_view

FORMS = Forms(
    lines=fleet_lines,
    csv=fleet_csv,
    features=fleet_features,
    sheets=fleet_sheets,
    page=lambda plan, backdrop: page(fleet_view(plan, backdrop), backdrop.title),
    drawn_on="streets",
    handouts=fleet_handouts,
)
