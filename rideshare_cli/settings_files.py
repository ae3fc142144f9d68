"""Reads the TOML files that users write, and names whatever is wrong in them."""

import tomllib
from pathlib import Path
from typing import Any

from .errors import InputError

_WANTED = {str: "a quoted text", int: "a whole number", float: "a number", bool: "true or false"}


def read_settings(file: Path, keys: dict[str, Any], *, lone_items: bool = False) -> dict[str, Any]:
    """`keys` gives each setting's type or types, a list of its items' type, or a table's keys.

    With `lone_items`, one value stands for a list of one.
    """
    try:
        raw = file.read_bytes()
        encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        settings = tomllib.loads(raw.decode(encoding))
    except OSError as error:
        raise InputError(f"{file} cannot be read: {error.strerror}.") from None
    except UnicodeError:
        raise InputError(f"{file} is not UTF-8. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{file} is not valid TOML: {error}.") from None
    _check(settings, keys, file, lone_items)
    return settings


def _check(table: dict[str, Any], keys: dict[str, Any], file: Path, lone_items: bool) -> None:
    for key, value in table.items():
        if key not in keys:
            raise InputError(f"{file}: {key!r} is not a setting. Use one of: {', '.join(keys)}.")
        listed = isinstance(keys[key], list)
        kind = keys[key][0] if listed else keys[key]
        if listed and lone_items and not isinstance(value, list):
            value = table[key] = [value]
        types = (dict,) if isinstance(kind, dict) else kind if isinstance(kind, tuple) else (kind,)
        items = value if listed else [value]
        if not isinstance(items, list) or any(type(item) not in types for item in items):
            wanted = "a list, each item " * listed + _WANTED.get(types[0], "a table")
            raise InputError(f"{file}: {key!r} must be {wanted}.")
        for item in items if isinstance(kind, dict) else ():
            _check(item, kind, file, lone_items)
