"""Reads the TOML files that users write, and names whatever is wrong in them."""

import tomllib
from pathlib import Path
from typing import Any

from .errors import InputError

_WANTED = {str: "a quoted text", int: "a whole number", float: "a number", bool: "true or false"}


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
        if isinstance(kind, list) and not isinstance(value, list):
            value = table[key] = [value]  # one value stands for a list of one
        each = kind[0] if isinstance(kind, list) else kind
        kinds = (dict,) if isinstance(each, dict) else each if isinstance(each, tuple) else (each,)
        for item in value if isinstance(kind, list) else [value]:
            if type(item) not in kinds:
                wanted = "a list, each item " * isinstance(kind, list) + _WANTED.get(
                    kinds[0], "a table"
                )
                raise InputError(f"{file}: {key!r} must be {wanted}.")
            if isinstance(each, dict):
                _check(item, each, file)
