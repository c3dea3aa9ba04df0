"""Arrays laid out for the compiled loops, which take a fixed number of elements at a time."""

import ctypes
from functools import cache
from typing import Any

import numpy as np

from armillary.core.arrays import Array, Real, Shape

LANES = 32
GATHERED = 4
"""A loop reads a table's records so many numbers at a time, so none may be shorter."""

_CACHE_LINE = 64


def address_of(data: Any) -> int:
    if data.flags.carray and data.size:  # This way is several times as quick.
        return ctypes.addressof(ctypes.c_char.from_buffer(data))
    return int(data.ctypes.data)


def aligned(rows: int, count: int) -> Array:
    """Room for rows of at least `count` numbers, such that no vector spans two cache lines."""
    width = count + -count % LANES
    spare = np.empty(rows * width + _CACHE_LINE)
    first = -address_of(spare) % _CACHE_LINE // spare.itemsize
    return spare[first : first + rows * width].reshape(rows, width)


def flat(value: Real, shape: Shape) -> Array:
    """The value broadcast to a shape, in one contiguous dimension; a view if that is possible."""
    whole = value if getattr(value, "shape", ()) == shape else np.broadcast_to(value, shape)
    return np.ascontiguousarray(whole, np.float64).reshape(-1)


@cache
def keep_freed_memory() -> None:
    """Let the arrays of one tile serve the next, without a page fault for every 512 numbers.

    glibc gives free memory back to the system once there is twice as much as the largest block
    yet freed, counting blocks up to 32 MB (mallopt(3)). This one is freed without being touched.
    """
    np.empty(31 << 20, np.uint8)
