"""The driver of a taxi or of a fleet's vehicle, who has no trip of their own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..activities.driving import Car
from ..core.agent import Activity, Agent, Listen
from ..itinerary import Halt
from ..world.world import World


class Chauffeur(Agent):
    def __init__(self, world: World, name: str, halts: Iterable[Halt]) -> None:
        super().__init__(name, world.engine)
        self.car = Car(world, self, halts)

    def live(self) -> Activity[None]:
        while True:
            yield from self.car.drive()
            yield Listen()  # for more work


def chauffeurs(tours: Mapping[str, Sequence[Halt]], world: World) -> Iterator[tuple[str, Agent]]:
    return ((name, Chauffeur(world, name, halts)) for name, halts in tours.items())
