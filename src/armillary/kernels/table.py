"""A table that a formula can look up in, whether or not it is fused."""

from typing import Any, NamedTuple

import numpy as np

from armillary.core.arrays import Array, Real
from armillary.kernels.lanes import address_of


class Table:
    """Columns of numbers, all of one length, with at least one row."""

    def __init__(self, *columns: Array) -> None:
        self.columns: Array = np.array(columns, np.float64, order="C")

    def row(self, place: Real) -> Any:
        """The row numbered by the whole part of `place`, or the nearest. NaN takes the first."""
        last = self.columns.shape[1] - 1
        if isinstance(place, np.ndarray):
            index = np.fmin(np.fmax(place, 0.0), last).astype(np.intp)
            return tuple(self.columns.take(index, axis=1))
        return self.columns[:, int(min(place, last)) if place > 0 else 0].tolist()

    def traced(self) -> "_Addresses":
        start, (width, length) = address_of(self.columns), self.columns.shape
        return _Addresses(tuple([start + 8.0 * length * k for k in range(width)]), length - 1.0)


class _Addresses(NamedTuple):
    """What a compiled loop knows of a table. Doubles hold its addresses exactly."""

    addresses: tuple[Real, ...]
    last: Real

    def row(self, place: Real) -> Any:
        offset: Any = 8 * np.floor(np.fmin(np.fmax(place, 0.0), self.last))
        return tuple(offset.graph.apply("fetch", start + offset) for start in self.addresses)
