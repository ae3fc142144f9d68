"""An agent, whose life is one activity, and the messages that agents exchange."""

from collections.abc import Generator, Hashable
from functools import partial
from typing import Any, NamedTuple, TypeVar

from .engine import Engine, Phase

Result = TypeVar("Result")


class Listen(NamedTuple):
    """Waits for a message or a `wake`, or until a time."""

    until_s: int | None = None


#: It yields a time to sleep until, or `Listen`. It runs another with `yield from`.
Activity = Generator[int | Listen, None, Result]


class Message(NamedTuple):
    topic: Hashable  # a later message on the same topic replaces it
    says: Any


class Agent:
    def __init__(self, name: str, engine: Engine) -> None:
        self.name, self.engine = name, engine
        self.heard: dict[Hashable, Any] = {}  # the latest on each topic
        self._listening: object = None

    def live(self) -> Activity[None]:
        raise NotImplementedError

    def start(self) -> None:
        self._life = self.live()
        self._resume()

    def receive(self, message: Message) -> None:
        self.heard[message.topic] = message.says
        self.wake()

    def wake(self) -> None:
        """Ends a `Listen`. One who sleeps finds the news on waking."""
        if self._listening is not None:
            self._listening = None
            self.engine.at(self.engine.now_s, self._resume)

    def _resume(self) -> None:
        wait = next(self._life, None)
        if isinstance(wait, Listen):
            self._listening = turn = object()
            if wait.until_s is not None:
                self.engine.at(wait.until_s, partial(self._time_out, turn), Phase.TIME_OUT)
        elif wait is not None:
            self.engine.at(wait, self._resume)

    def _time_out(self, turn: object) -> None:
        if self._listening is turn:
            self._listening = None
            self._resume()
