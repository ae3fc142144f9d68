from ..forms import Forms
from .table import commutes_csv, table
from .text import commute_lines

FORMS = Forms(lines=commute_lines, csv=commutes_csv, sheets=lambda report: [table(report)])
