"""A bounded memory of results that, unlike functools' caches, can be sent to another machine."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Memo(Generic[Key, Value]):
    """It starts again when full. Threads at worst repeat some work."""

    def __init__(
        self, size: int, weigh: Callable[[Value], int] | None = None, *, travels: bool = False
    ) -> None:
        """`size` counts results, or is in the units of `weigh`. Most memos are sent empty."""
        self.size, self._weigh, self._used, self._travels = size, weigh, 0, travels
        self._known: dict[Key, Value] = {}

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | ({} if self._travels else {"_known": {}, "_used": 0})

    def __contains__(self, key: Key) -> bool:
        return key in self._known

    def find(self, key: Key) -> Value | None:
        return self._known.get(key)

    def keep(self, key: Key, value: Value) -> Value:
        if self._used >= self.size:
            self._known, self._used = {}, 0
        self._known[key] = value
        self._used += self._weigh(value) if self._weigh else 1
        return value

    def get(self, key: Key, make: Callable[[], Value]) -> Value:
        known = self._known
        return known[key] if key in known else self.keep(key, make())
