from typing import NamedTuple

from .. import Pathish, Progress


class Given(NamedTuple):
    """What `verify` was told. `roads` and `matrix` are where a plan's own have moved to."""

    db: Pathish | None
    roads: Pathish | None
    matrix: Pathish | None
    progress: Progress
