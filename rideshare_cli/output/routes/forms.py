from ..forms import Forms
from ..page import page
from .data import route_features, routes_csv, routes_gpx
from .handouts import route_handouts
from .text import route_lines
from .view import routes_view

FORMS = Forms(
    lines=route_lines,
    csv=routes_csv,
    features=route_features,
    gpx=routes_gpx,
    page=lambda routes, backdrop: page(routes_view(routes, backdrop.streets), backdrop.title),
    handouts=route_handouts,
)
