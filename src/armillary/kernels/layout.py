"""How arrays that broadcast are handed to compiled loops: as rows and columns of one shape."""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from armillary.core.arrays import Array, Shape
from armillary.kernels.lanes import LANES

Strides = tuple[int, int]
"""In bytes, from row to row and from column to column. The second is 8 or 0."""


def rows_and_columns(shape: Shape) -> tuple[int, int]:
    """Rows are for broadcasting, as of (N, 1) against (M,), and only if they fill the lanes."""
    size, last = math.prod(shape), next((n for n in reversed(shape) if n > 1), 1)
    return (size // last, last) if last >= LANES else (1, size)


def varies(value: object, shape: Shape) -> bool:
    """Whether a loop must read it anew for each element, or only once in a row."""
    if not isinstance(value, np.ndarray):
        return False
    strides = _strides(shape, value.shape, value.strides)
    return strides is None or strides[1] != 0


def laid_out(array: Array, shape: Shape) -> tuple[Array, Strides] | None:
    """The array, or a copy that is no larger, and its strides. None if no such copy will do."""
    strides = _strides(shape, array.shape, array.strides)
    if strides and (strides[1] not in (0, 8) or array.dtype != np.float64):
        array = np.ascontiguousarray(compact(array), np.float64)
    elif strides:
        return array, strides
    elif array.size == math.prod(shape) and all(array.strides):
        array = np.ascontiguousarray(array, np.float64)
    strides = _strides(shape, array.shape, array.strides)
    return (array, strides) if strides else None


def compact(array: Array) -> Array:
    """An array without the repeats that broadcasting put into it."""
    return array[(*(slice(None if stride else 1) for stride in array.strides), ...)]


def broadcast(shapes: set[Shape]) -> Shape:
    shapes.discard(())
    return next(iter(shapes), ()) if len(shapes) < 2 else np.broadcast_shapes(*shapes)


@lru_cache(maxsize=1024)
def _strides(whole: Shape, shape: Shape, strides: Shape) -> Strides | None:
    pairs = itertools.zip_longest(reversed(shape), reversed(whole))
    if any(n is not None and (m is None or n not in (1, m)) for n, m in pairs):
        return None
    own = [stride if n > 1 else 0 for n, stride in zip(shape, strides, strict=True)]
    padded = [0] * (len(whole) - len(own)) + own
    axes = [(n, stride) for n, stride in zip(whole, padded, strict=True) if n > 1]
    split = len(axes) - 1 if rows_and_columns(whole)[0] > 1 else 0
    per_row, per_column = _one_stride(axes[:split]), _one_stride(axes[split:])
    return None if per_row is None or per_column is None else (per_row, per_column)


def _one_stride(axes: Sequence[tuple[int, int]]) -> int | None:
    """The stride with which these axes can be walked as one."""
    if any(outer != n * inner for (_, outer), (n, inner) in itertools.pairwise(axes)):
        return None
    return axes[-1][1] if axes else 0
