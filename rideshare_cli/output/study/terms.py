"""What an experiment's factors and measures are called in plain words."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ...model.documents.reports import Difference
from ...model.scenario import BASE, Cell
from ..words import listing


class Measure(NamedTuple):
    noun: str
    shown: Callable[[float], str]
    step: Callable[[float, float], str]  # a change, given the baseline's value too

    @property
    def title(self) -> str:
        return self.noun.removeprefix("the ").capitalize()


def _people(noun: str) -> Measure:
    return Measure(noun, "{:,.0f}".format, lambda step, _: f"{step:+,.0f}")


def _share(noun: str) -> Measure:
    return Measure(noun, "{:z.1%}".format, lambda step, _: f"{100 * step:+.1f} points")


MEASURES = {
    "planned": _people("the number with a journey"),
    "sharing": _people("the number who share"),
    "saving": _people("the number who save money"),
    "cost_improvement": _share("the saving from sharing"),
    "mean_duration_s": Measure(
        "the mean journey",
        lambda seconds: f"{seconds / 60:,.1f} min",
        lambda step_s, _: f"{step_s / 60:+,.1f} min",
    ),
    "prolongation": _share("the delay from sharing"),
    "revenue": Measure(
        "fare income",
        "{:,.0f}".format,
        lambda step, before: f"{step / before:+.1%}" if before else f"{step:+,.2f}",
    ),
}


def is_visible(name: str, difference: Difference) -> bool:
    """Whether the change is still there after the rounding that a reader sees."""
    before, measure = difference["baseline"], MEASURES[name]
    if name == "revenue":
        return measure.step(abs(difference["difference"]), before) != measure.step(0, before)
    return measure.shown(difference["mean"]) != measure.shown(before)


def varying(cells: Sequence[Mapping[str, Any]]) -> list[str]:
    return [factor for factor in Cell._fields if len({cell[factor] for cell in cells}) > 1]


def factor_value(factor: str, value: Any) -> str:
    return f"{100 * value:g}%" if factor == "proportion" else str(value)


def described(factors: Mapping[str, Any]) -> str:
    """Such as: the fares "third-off" and groups of up to 4."""
    return listing([_phrase(factor, value) for factor, value in factors.items()])


def _phrase(factor: str, value: Any) -> str:
    match factor, value:
        case "network", _:
            return "the network as imported" if value == BASE else f'the network "{value}"'
        case "fares", _:
            return f'the fares "{value}"'
        case "modes", _:
            return "all modes" if value == "all" else f"only {listing(value.split(','))}"
        case "proportion", _:
            return f"{factor_value(factor, value)} of the demand"
        case "group_size", _:
            return "nobody grouped" if value == 1 else f"groups of up to {value}"
        case "method", _:
            return f"the {value} method"
    return f"{value} {factor}"
