"""Web pages with everything in them: styles, script, pictures and data."""

import base64
import hashlib
import json
from functools import cache
from typing import Any

from ..resources import data_folder
from .sections import Cell, Scale
from .view import View
from .words import on_the_clock, printable

_SCRIPTS = ("common.js", "labels.js", "map.js", "charts.js", "day.js", "page.js")


def page(view: View, title: str | None = None) -> str:
    """One that has only sections has no map, and runs no script."""
    view.title = title or view.title
    script = _joined(*_SCRIPTS) if view.people or not (view.leading or view.sections) else ""
    drawn = vars(view) | {"shapes": list(view.shapes), "leading": [], "sections": []}
    return _filled(
        "page",
        f"script-src '{_hash(script)}'; img-src data:",
        **vars(view),
        script=script,
        # So that no text can end its element.
        data=json.dumps(drawn, separators=(",", ":")).replace("<", "\\u003c"),
    )


def static_page(name: str, /, **values: Any) -> str:
    """From `name`.html.j2 and `name`.css. It may hold pictures, but runs no script."""
    return printable(_filled(name, "img-src data:", **values))


def _filled(name: str, allowed: str, /, **values: Any) -> str:
    style = _joined("common.css", "sections.css", f"{name}.css")
    # The browser then refuses any other script, and any request.
    policy = f"default-src 'none'; style-src '{_hash(style)}'; {allowed}"
    template = _templates().get_template(f"{name}.html.j2")
    html: str = template.render(values, style=style, policy=policy)
    return html.encode(errors="replace").decode() + "\n"


@cache
def _templates() -> Any:
    import jinja2  # here, to spare other formats the loading of it

    loader = jinja2.FileSystemLoader(data_folder("page"))
    templates = jinja2.Environment(loader=loader, autoescape=True, auto_reload=False)
    templates.filters.update(as_cell=_as_cell, scale=Scale.of, clock=on_the_clock, address=_address)
    return templates


def _as_cell(given: str | Cell) -> Cell:
    cell = given if isinstance(given, Cell) else Cell(given)
    person = cell.person and cell.person.encode(errors="replace").decode()
    return Cell(printable(cell.text), cell.tone, person)


def _address(content: str, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content.encode()).decode()}"


@cache
def _joined(*names: str) -> str:
    return "\n".join((data_folder("page") / name).read_text("utf-8") for name in names)


def _hash(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
