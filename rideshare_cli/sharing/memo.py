"""A bounded memory of results that, unlike functools' caches, can be sent to another machine."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Memo(Generic[Key, Value]):
    """It travels empty, and starts again when full. Threads at worst repeat some work."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._known: dict[Key, Value] = {}

    def __reduce__(self) -> tuple[type["Memo[Key, Value]"], tuple[int]]:
        return Memo, (self.size,)

    def get(self, key: Key, make: Callable[[], Value]) -> Value:
        try:
            return self._known[key]
        except KeyError:
            if len(self._known) >= self.size:
                self._known = {}
            value = self._known[key] = make()
            return value
