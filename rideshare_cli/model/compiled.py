"""Compiles search loops to machine code, once, and keeps the result on disk."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., object])


def compiled(function: _Function) -> _Function:
    """The cache watches only the function's own file, so call no compiled code of another file."""
    return cast(_Function, numba.njit(cache=True, nogil=True)(function))


def compiled_inner(function: _Function) -> _Function:
    """For a step of a hot loop. It makes no array, and so is spared counting references."""
    return cast(_Function, numba.njit(cache=True, nogil=True, _nrt=False)(function))
