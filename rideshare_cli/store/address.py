"""Where the store is, and how to name it without its password."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from ..errors import InputError

DEFAULT_PATH = "rideshare.db"
_FORMS = "Give a file's path, or a URL such as postgresql://user:password@localhost/rideshare."


@dataclass(frozen=True)
class Address:
    url: URL

    @classmethod
    def of(cls, db: str | os.PathLike[str] | None) -> "Address":
        text = os.fspath(db or os.environ.get("RIDESHARE_DB") or DEFAULT_PATH)
        if not re.match(r"[\w+]{2,}:/|.*\b(dbname|password)=", text):
            return cls(URL.create("sqlite", database=str(Path(text).expanduser())))
        # With a bare @ in the password, the rest of it would be taken for the host, and shown.
        if parts := re.fullmatch(r"([\w+]+://[^:/@]*:)(.*)(@[^@]*)", text.partition("?")[0]):
            text = parts[1] + quote(parts[2], safe="%") + text[parts.start(3) :]
        try:
            url = make_url(text)
        except (ArgumentError, ValueError):
            raise InputError(f"The database address cannot be read. {_FORMS}") from None
        backend = url.get_backend_name()
        if backend in ("postgres", "postgresql", "postgis"):
            return cls(url.set(drivername="postgresql+psycopg"))
        if backend == "sqlite" and url.database:
            return cls(URL.create("sqlite", database=url.database))
        raise InputError(f"A {backend} address cannot be used as the store. {_FORMS}")

    @property
    def path(self) -> Path | None:
        """The SQLite file; None for PostGIS."""
        return Path(self.url.database or "") if self.url.drivername == "sqlite" else None

    def __str__(self) -> str:
        shown = self.url.set(drivername="postgresql").difference_update_query(["password"])
        return str(self.path or shown.render_as_string(hide_password=True))

    def without_password(self, text: str) -> str:
        for secret in (self.url.password, *self.url.normalized_query.get("password", ())):
            if secret:
                text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", text)
        return text
