"""Cut a broadcast into tiles, so that large work stays in the cache and in bounded memory."""

import itertools
from typing import Any, TypeAlias, TypeVar

import numpy as np

from armillary.core.arrays import Array, Shape
from armillary.core.columns import Columns

C = TypeVar("C", bound=Columns)

Tile: TypeAlias = tuple[slice | Array, ...]
"""At most one axis has a list of indices."""

_WHOLE = slice(None)


def tiles(shape: Shape, limit: int) -> list[Tile]:
    """Cover `shape` with tiles of at most `limit` elements. An axis of length 1 is never cut."""
    cuts = []
    for length in reversed(shape):
        pieces = -(-length // max(limit, 1))
        if pieces <= 1:
            cuts.append([_WHOLE])
            limit //= max(length, 1)
        else:
            step = -(-length // pieces)
            cuts.append([slice(start, start + step) for start in range(0, length, step)])
            limit = 1
    return list(itertools.product(*reversed(cuts)))


def tiles_of(chosen: Array, limit: int) -> list[Tile]:
    """Cover the true elements of a mask that is longer than 1 on one axis at most."""
    rows, step = np.flatnonzero(chosen), max(limit, 1)
    return [
        tuple(rows[start : start + step] if n > 1 else _WHOLE for n in chosen.shape)
        for start in range(0, len(rows), step)
    ]


def cut(record: C, tile: Tile) -> C:
    """The part of a record that broadcasts to a tile."""
    own = tile[len(tile) - len(record.shape) :]
    index = tuple(_WHOLE if n == 1 else part for n, part in zip(record.shape, own, strict=True))
    return record if all(part is _WHOLE for part in index) else record[index]


def pick(record: C, shape: Shape, index: Any) -> C:
    """A record's elements at any index into `shape`, to which the record broadcasts."""
    if not record.shape:
        return record
    axes = np.indices(record.shape, sparse=True)
    return record[tuple(np.broadcast_to(axis, shape)[index] for axis in axes)]
