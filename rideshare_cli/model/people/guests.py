"""Those who have signed up to an event, as their sheet has them."""

from dataclasses import dataclass
from datetime import date

When = tuple[int, date | None]  # seconds on the local clock, and the date if one was written


@dataclass(frozen=True, kw_only=True)
class Guest:
    id: str
    name: str
    home: str  # as it was typed
    where: str = ""  # file and row, for messages
    email: str = ""
    phone: str = ""
    note: str = ""
    has_car: bool = False
    must_drive: bool = False
    seats: int = 0  # spare
    passengers: int = 1  # themselves included
    companions: tuple[str, ...] = ()  # ids, of their whole party
    step_free: bool = False
    max_walk_m: float | None = None
    max_changes: int | None = None
    max_detour: str = ""
    earliest: When | None = None  # from home
    arrive_by: When | None = None
    leave_after: When | None = None
    home_by: When | None = None
    goes_back: bool = True
    problem: str = ""  # why the row cannot be planned

    @property
    def party(self) -> str:
        """The same for all companions, and empty for someone who has none."""
        return min((self.id, *self.companions)) if self.companions else ""
