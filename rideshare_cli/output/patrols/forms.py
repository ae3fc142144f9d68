from ..forms import Forms
from ..page import page
from .data import patrol_csv, patrol_features, patrol_sheets
from .handouts import duty_sheets
from .text import patrol_lines
from .view import patrol_view

FORMS = Forms(
    lines=patrol_lines,
    csv=patrol_csv,
    features=patrol_features,
    sheets=patrol_sheets,
    page=lambda patrol, backdrop: page(patrol_view(patrol), backdrop.title),
    handouts=duty_sheets,
)
