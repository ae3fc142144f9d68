"""What `solve_transit_game` returns. docs/reference/game.md describes each field."""

from typing import Any, Literal, TypedDict

GAME_FORMAT = 1


class StrategyReport(TypedDict):
    chance: float
    nodes: list[str]


class GameSummary(TypedDict):
    value: float
    lower: float
    upper: float
    gap: float
    rounds: int
    paths: int
    walks: int


class GameReport(TypedDict):
    format: int
    kind: Literal["game"]
    settings: dict[str, Any]
    summary: GameSummary
    patroller: list[StrategyReport]
    evader: list[StrategyReport]
