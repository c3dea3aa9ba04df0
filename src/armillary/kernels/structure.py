"""Part the data in nested arguments from the structure that holds them, and put them back."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from armillary.core.arrays import ARRAYS
from armillary.kernels.operators import Operators
from armillary.kernels.table import Table

_NUMBER, _BOOLEAN, _STATIC = "number", "boolean", "static"
_NUMPY, _DOUBLE = (np.ndarray, np.generic), np.dtype(np.float64)


def holds_array(values: Iterable[object]) -> bool:
    for value in values:
        if isinstance(value, float):
            continue
        if isinstance(value, ARRAYS) or (isinstance(value, tuple) and holds_array(value)):
            return True
    return False


def flatten(values: Sequence[Any], leaves: list[Any]) -> tuple[Any, ...]:
    """Append the data in `values` to `leaves`, and return a hashable record of all the rest."""
    parts: list[Any] = [type(values)]
    for value in values:
        kind = type(value)
        if (kind is np.ndarray and value.dtype is _DOUBLE) or isinstance(value, float):
            leaves.append(value)
            parts.append(_NUMBER)
        elif isinstance(value, (tuple, list)):
            parts.append(flatten(value, leaves))
        elif kind is Table:
            parts.append(flatten(value.traced(), leaves))
        elif isinstance(value, _NUMPY) and value.dtype.kind in "biuf":
            leaves.append(value)
            parts.append(_BOOLEAN if value.dtype.kind == "b" else _NUMBER)
        elif kind is int or isinstance(value, Operators):  # deferred, or a symbol of a trace
            leaves.append(value)
            parts.append(_BOOLEAN if getattr(value, "boolean", False) else _NUMBER)
        else:
            parts.append((_STATIC, value))
    return tuple(parts)


def rebuild(structure: Any, leaves: Iterator[Any]) -> Any:
    """The converse of `flatten`. Booleans are made from numbers."""
    if structure is _BOOLEAN:
        return next(leaves) != 0
    kind, *parts = structure
    if kind is _STATIC:
        return parts[0]
    items = [next(leaves) if part is _NUMBER else rebuild(part, leaves) for part in parts]
    return kind._make(items) if hasattr(kind, "_make") else kind(items)
