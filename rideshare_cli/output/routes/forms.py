from ..forms import Forms
from ..page import page
from .data import route_features, routes_csv, routes_gpx
from .handouts import route_handouts
from .sheets import route_sheets
from .text import route_lines
from .view import routes_view

FORMS = Forms(
    lines=route_lines,
    csv=routes_csv,
    features=route_features,
    gpx=routes_gpx,
    sheets=route_sheets,
    page=lambda routes, backdrop: page(routes_view(routes, backdrop.streets), backdrop.title),
    drawn_on="streets",
    handouts=route_handouts,
)
