"""The options of `learn`."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class LearnSettings:
    """Each field is the option of `rideshare learn` with the same name."""

    blur: float = 500  # metres, the most by which a home is moved; 0 leaves it where it is
    timezone: str | None = None  # None: each time's own offset, else a guess
    person: str | None = None  # None: by each file's name
    weeks: int = 12  # the last ones of each trace, from which its habits are learnt
    stay_radius: float = 150  # metres
    stay_time: float = 15  # minutes
