"""What programs can rely on, as lines of text. It uses public names alone, so any release runs it."""

import csv
import inspect
import io
import json
import re
from dataclasses import is_dataclass
from pathlib import Path

import click
from click.testing import CliRunner

import rideshare_cli
from rideshare_cli.cli import cli

DAY = "2030-05-14"
_PLAN = f"plan trips.csv --date {DAY} --engine native"
#: Commands whose JSON a release keeps as a fixture, to be opened by later ones.
SAVED = {
    "plan-improved": f"plan --date {DAY}",
    "plan-published": f"plan --date {DAY} --method published",
    "plan-tickets": f"{_PLAN} --fares second-half-price",
    "plan-own-fares": f"{_PLAN} --fares table-fares.toml",
    "cars-fixed-route": "carpool match people.csv --max-walk 800",
    "cars-detour": "carpool match returns.csv --payments threshold --lots lots.csv --no-show c",
    "cars-on-roads": "carpool match people.csv --roads roads.osm --method detour",
    "cars-simulated": "carpool simulate people.csv",
}
_JSON = [
    "import island",
    f"info --date {DAY}",
    "stops leeds",
    "planners",
    *SAVED.values(),
    "verify broken.json",
    f"demand --date {DAY} --count 5 --profile morning --output -",
    "experiment scenario.toml --output study",
]
_TABLES = [_PLAN, SAVED["cars-detour"], SAVED["cars-simulated"]]


def run(command, stdin=None):
    result = CliRunner().invoke(cli, command.split(), stdin, catch_exceptions=False)
    assert result.exit_code == int("broken.json" in command), (command, result.output)
    return result.stdout


def commands(command=cli, name="rideshare"):
    yield name, command
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{name} {word}")


def names():
    """Commands, options, choices, Python names and parameters, and the schemas' fields."""
    for name, command in commands():
        yield name
        arguments = [p for p in command.params if isinstance(p, click.Argument)]
        yield from (f"{name} argument {n} of {p.nargs}" for n, p in enumerate(arguments))
        for option in command.params:
            label = f"{name} {option.opts[0]}" if option not in arguments else name
            yield from (f"{label} {choice}" for choice in getattr(option.type, "choices", ()))
            if option not in arguments:
                kind = "flag" if option.is_flag else "repeated" if option.multiple else "value"
                yield from (f"{name} {spelling} ({kind})" for spelling in option.opts)
    for name in rideshare_cli.__all__:
        if isinstance(thing := getattr(rideshare_cli, name, None), type):
            yield from (f"{name} is {base.__name__}" for base in thing.__mro__[:-1])
            if issubclass(thing, Exception):
                yield f"{name} exits with {thing.exit_status}"
    for name, place, parameter in _parameters():
        if parameter is None:
            yield f"{name}()"
            continue
        yield f"{name}({parameter.name}=)"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name}({parameter.name} at {place})"
    for kind in ("plan", "carpool"):
        schema = rideshare_cli.json_schema(kind)
        for part, shape in {"": schema, **schema["$defs"]}.items():
            yield from (f"schema {kind}: {part}.{field}" for field in shape["properties"])


def demands():
    """What a caller must give. A later release may not ask for more."""
    for name, command in commands():
        yield from (f"{name} {p.opts[0]}" for p in command.params if p.required)
    for name, _, parameter in _parameters():
        if parameter and parameter.default is parameter.empty:
            yield f"{name}({parameter.name})"


def defaults():
    """Those that are plain values."""
    found = {
        f"{name} {option.opts[0]}": option.default
        for name, command in commands()
        for option in command.params
    }
    found |= {f"{name}({p.name})": p.default for name, _, p in _parameters() if p}
    return {name: value for name, value in found.items() if type(value) in (str, int, float)}


def _parameters():
    for name in rideshare_cli.__all__:
        thing = getattr(rideshare_cli, name, None)
        if inspect.isfunction(thing) or is_dataclass(thing):
            yield name, 0, None
            for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
                yield name, place, parameter


def outputs():
    """Fields, columns and events, from running in a folder with the inputs and their store."""
    broken = json.loads(run(f"{_PLAN} --format json"))
    broken["travellers"][0]["cost"] += 1
    Path("broken.json").write_text(json.dumps(broken))
    for command in _JSON:
        yield from _fields(f"{command}: ", json.loads(run(f"{command} --format json")))
    tables = {command: run(f"{command} --format csv") for command in _TABLES}
    tables["demand"] = run(f"demand --date {DAY} --count 5 --output -")
    tables |= {f"study/{file.name}": file.read_text() for file in Path("study").glob("*.csv")}
    for name, text in tables.items():
        header = next(csv.reader(io.StringIO(text)))
        yield from (f"{name}: column {n} is {column}" for n, column in enumerate(header))
    yield from (f"study/{file.name}" for file in Path("study").glob("*.*"))
    for row in csv.DictReader(io.StringIO(tables["study/results.csv"])):
        yield f"study/results.csv: measure {row['measure']}"
    for command in _TABLES[:2]:
        yield from _fields(f"{command}: GeoJSON ", json.loads(run(f"{command} --format geojson")))
    for line in run("carpool dispatch", Path("requests.jsonl").read_text()).splitlines():
        event = json.loads(line)
        yield from _fields(f"dispatch {event['event']}: ", event)


def _fields(path, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _fields(f"{path}.{key}", inner)
    elif isinstance(value, list):
        for inner in value:
            yield from _fields(f"{path}[]", inner)
    elif value is not None:
        kind = {str: "text", bool: "true or false"}.get(type(value), "a number")
        yield re.sub(r" \.", " ", f"{path} is {kind}")
