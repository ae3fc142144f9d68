"""JSON Schemas, made from the types that the results are built with and read back by."""

from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from ..errors import InputError
from ..model.documents.kinds import DOCUMENTS

_SIMPLE = {str: "string", int: "integer", float: "number", bool: "boolean", NoneType: "null"}


def json_schema(kind: str = "plan") -> dict[str, Any]:
    """Other fields are allowed, as later releases may add some."""
    if kind not in DOCUMENTS:
        raise InputError(f"There is no schema {kind!r}. Use one of: {', '.join(DOCUMENTS)}.")
    document, definitions = DOCUMENTS[kind], dict[str, Any]()
    whole = _describe(document.shape, definitions)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"rideshare {kind}",
        "description": f"See docs/reference/{document.page}.",
        **definitions.pop(document.name.removesuffix("Report"), whole),
        "$defs": definitions,
    }


def _describe(kind: Any, definitions: dict[str, Any]) -> dict[str, Any]:
    if kind in _SIMPLE:
        return {"type": _SIMPLE[kind]}
    if is_typeddict(kind):
        fields, name = get_type_hints(kind), kind.__name__.removesuffix("Report")
        definitions[name] = {
            "type": "object",
            "required": [field for field in fields if field in kind.__required_keys__],
            "properties": {key: _describe(inner, definitions) for key, inner in fields.items()},
        }
        return {"$ref": f"#/$defs/{name}"}
    shape, inner = get_origin(kind), get_args(kind)
    if shape in (Union, UnionType):
        return {"anyOf": [_describe(each, definitions) for each in inner]}
    if shape is Literal:
        return {"enum": list(inner)}
    if shape is list:
        return {"type": "array", "items": _describe(inner[0], definitions)}
    return {"type": "object"}
