"""Reads the TOML files that users write, and names whatever is wrong in them."""

import tomllib
from pathlib import Path
from typing import Any

from .errors import InputError

_WANTED = {str: "a quoted text", int: "a whole number", float: "a number"}


def read_settings(file: Path, keys: dict[str, Any]) -> dict[str, Any]:
    """`keys` gives each setting's type or types, a list of its items' type, or a table's keys."""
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
    _check(settings, keys, file)
    return settings


def _check(table: dict[str, Any], keys: dict[str, Any], file: Path) -> None:
    for key, value in table.items():
        if key not in keys:
            raise InputError(f"{file}: {key!r} is not a setting. Use one of: {', '.join(keys)}.")
        kind = keys[key]
        if isinstance(kind, dict):
            fits, wanted = isinstance(value, dict), "a table"
        elif isinstance(kind, list):
            fits = isinstance(value, list) and all(type(each) is kind[0] for each in value)
            wanted = f"a list, each item {_WANTED[kind[0]]}"
        else:
            kinds = kind if isinstance(kind, tuple) else (kind,)
            fits, wanted = type(value) in kinds, _WANTED[kinds[0]]
        if not fits:
            raise InputError(f"{file}: {key!r} must be {wanted}.")
        if isinstance(kind, dict):
            _check(value, kind, file)
