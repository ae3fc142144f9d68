"""What keeps pools the same: from one day to the next, and from a rota to its mended self."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations

from .grouping import people_in
from .pricing import Group


class Habits:
    """Who has shared with whom. A set of days is a whole number, with a bit for each."""

    def __init__(self) -> None:
        self._present: dict[int, int] = defaultdict(int)
        self._together: dict[tuple[int, int], int] = defaultdict(int)

    def note(self, days: int, present: Iterable[int], groups: Iterable[Group]) -> None:
        for person in present:
            self._present[person] |= days
        for group in groups:
            for pair in permutations(people_in(group), 2):
                self._together[pair] |= days

    def forget(self, days: int) -> None:
        for person in self._present:
            self._present[person] &= ~days
        for pair in self._together:
            self._together[pair] &= ~days

    def upset(self, group: Group, costs: Sequence[float]) -> float:
        """Each way's cost, by how strange its person's company is.

        Two are strangers by the share of their common days on which they go apart.
        """
        people, total = people_in(group), 0.0
        for person in people if len(people) > 1 else ():
            if not (days := self._present.get(person)):
                continue
            strangers = len(people) - 1.0
            for other in people:
                if shared := self._together.get((person, other)):
                    strangers -= shared.bit_count() / (days & self._present[other]).bit_count()
            cost = sum([costs[way] for way in (2 * person, 2 * person + 1) if way in group])
            total += cost * strangers / (len(people) - 1)
        return total


def upheaval(group: Group, places: Mapping[int, int]) -> int:
    """Over all groups, this is least where no old group is split and no two are joined.

    `places` has a number for the old group of each way that had one.
    """
    olds = {(places[way], way % 2) for way in group if way in places}
    return 2 * len(olds) - len({side for _, side in olds})
