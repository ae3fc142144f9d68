from ..forms import Forms
from ..page import page
from .data import rota_csv, rota_sheets
from .handouts import rota_handouts
from .text import rota_lines
from .view import rota_view

FORMS = Forms(
    lines=rota_lines,
    csv=rota_csv,
    sheets=rota_sheets,
    page=lambda rota, backdrop: page(rota_view(rota), backdrop.title),
    handouts=rota_handouts,
)
