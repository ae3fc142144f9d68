from ..forms import Forms
from ..page import page
from .data import car_csv, car_features
from .handouts import car_handouts
from .sheets import car_sheets
from .text import car_lines
from .view import car_view

FORMS = Forms(
    lines=car_lines,
    csv=car_csv,
    features=car_features,
    sheets=car_sheets,
    page=lambda plan, backdrop: page(
        car_view(plan, backdrop.streets, homes=backdrop.homes), backdrop.title
    ),
    drawn_on="streets",
    handouts=car_handouts,
)
