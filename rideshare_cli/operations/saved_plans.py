"""Opens a plan that was made earlier."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ..errors import InputError
from ..feeds.files.files import File
from ..feeds.plans import Saved, as_plan, read_plan
from . import Pathish


@contextmanager
def opened(plan: Mapping[str, object] | Pathish) -> Iterator[Saved]:
    """Its shape is checked now. A bad value shows only when it is used, and is explained then."""
    name = "The plan" if isinstance(plan, Mapping) else str(plan)
    checked = as_plan(plan, name) if isinstance(plan, Mapping) else read_plan(File.given(plan))
    try:
        yield checked
    except (LookupError, AttributeError, TypeError, ValueError, ArithmeticError) as error:
        raise InputError(
            f"{name} has a setting or a time that cannot be used ({error}). Plan again."
        ) from None
