from ..forms import Forms
from ..page import page
from .data import log_csv, log_features, simulation_sheets
from .text import simulation_lines
from .view import simulation_view

FORMS = Forms(
    lines=simulation_lines,
    csv=log_csv,
    features=log_features,
    sheets=simulation_sheets,
    page=lambda report, backdrop: page(simulation_view(report, backdrop), backdrop.title),
    drawn_on="streets",
)
