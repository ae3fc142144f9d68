from ..forms import Forms
from ..page import page
from .handouts import offer_handouts
from .sheets import offers_csv, quote_sheets
from .text import quote_lines
from .view import quotes_view

FORMS = Forms(
    lines=quote_lines,
    csv=offers_csv,
    sheets=quote_sheets,
    page=lambda quotes, backdrop: page(quotes_view(quotes), backdrop.title),
    handouts=offer_handouts,
)
