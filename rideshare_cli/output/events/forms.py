from ..forms import Forms
from ..page import page
from .data import event_csv, event_features
from .handouts import event_handouts
from .sheets import event_sheets
from .text import event_lines
from .view import event_view

FORMS = Forms(
    lines=event_lines,
    csv=event_csv,
    features=event_features,
    sheets=event_sheets,
    page=lambda plan, backdrop: page(
        event_view(plan, backdrop.streets, homes=backdrop.homes), backdrop.title
    ),
    drawn_on="streets",
    handouts=event_handouts,
)
