"""Web pages with everything in them: styles, script, pictures and data."""

import base64
import hashlib
import json
from typing import Any

from ..resources import data_folder
from .view import View
from .words import printable

_SCRIPTS = ("common.js", "labels.js", "map.js", "charts.js", "day.js", "page.js")


def page(view: View, title: str | None = None) -> str:
    view.title = title or view.title
    script = _joined(*_SCRIPTS)
    data = json.dumps(vars(view) | {"shapes": list(view.shapes)}, separators=(",", ":"))
    return _filled(
        "page",
        f"script-src '{_hash(script)}'",
        **vars(view),
        script=script,
        data=data.replace("<", "\\u003c"),  # so that no text can end its element
    )


def static_page(name: str, /, **values: Any) -> str:
    """From `name`.html.j2 and `name`.css. It may hold pictures, but runs no script."""
    return printable(_filled(name, "img-src data:", **values))


def _filled(name: str, allowed: str, /, **values: Any) -> str:
    import jinja2  # here, to spare other formats the loading of it

    style = _joined("common.css", f"{name}.css")
    loader = jinja2.FileSystemLoader(data_folder("page"))
    template = jinja2.Environment(loader=loader, autoescape=True).get_template(f"{name}.html.j2")
    # The browser then refuses any other script, and any request.
    policy = f"default-src 'none'; style-src '{_hash(style)}'; {allowed}"
    html: str = template.render(values, style=style, policy=policy)
    return html.encode(errors="replace").decode() + "\n"


def _joined(*names: str) -> str:
    return "\n".join((data_folder("page") / name).read_text("utf-8") for name in names)


def _hash(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
