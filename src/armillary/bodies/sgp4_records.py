"""The `sgp4` package's propagator, for any broadcast of satellites against times."""

from collections.abc import Iterable, Mapping
from math import inf, prod, radians, tau
from typing import Any, NamedTuple

import numpy as np
from sgp4.api import WGS72, Satrec, SatrecArray

from armillary.core.arrays import Array, Real

_EPOCH_ZERO_JD = 2433281.5  # SGP4 counts days from 1950 January 0

# SGP4's drag shrinks the orbit by the square of a polynomial in time. Past the polynomial's
# root the orbit grows back out of the ground, with no error code. The stretch under ground is
# longer than the time before it, so ages that double cannot step over it.
_PROBE_DAYS = 2.0 ** np.arange(-2, 15)
_PROBES = (np.concatenate([-_PROBE_DAYS, _PROBE_DAYS]), np.zeros(2 * _PROBE_DAYS.size))

# Drag only lowers an orbit, so a state this far past the apogee is the polynomial running away.
# In deep space the Sun and the Moon reshape the orbit, and it gets more room.
_REACH = {"n": 1.25, "d": 2.5}  # by SGP4's method: near the Earth, or deep space


class Limits(NamedTuple):
    """The bounds of a satellite's believable states."""

    earliest_age_days: Real
    latest_age_days: Real
    farthest_km: Real


class RecordCache:
    """What is known of each row, shared by a catalogue and its selections. It is pickled empty."""

    def __init__(self, count: int) -> None:
        self.satrecs: dict[int, Any] = {}
        self.known, self.needs_package = np.zeros((2, count), bool)
        self.limits = np.empty((len(Limits._fields), count))

    def __reduce__(self) -> tuple[Any, ...]:
        return RecordCache, (len(self.known),)

    def add(self, rows: Array, columns: Iterable[Real]) -> None:
        """Initialise these rows, from the columns of an `ElementSet` from its epoch on."""
        satrecs, self.limits.T[rows] = _initialised(*columns)
        self.satrecs.update(zip(rows.tolist(), satrecs, strict=True))
        # With a perigee under ground, the package may end Kepler's iteration before it closes.
        self.needs_package[rows] = [each.method == "d" or each.altp < 0 for each in satrecs]
        self.known[rows] = True


def _initialised(*columns: Real) -> tuple[list[Any], list[Limits]]:
    rows = np.column_stack(columns).tolist()
    satrecs = [_satrec(*row) for row in rows]

    # Not in deep space, where resonant orbits are integrated and a probe of decades is slow.
    near = [index for index, satrec in enumerate(satrecs) if satrec.method == "n"]
    lives = np.full((len(rows), 2), inf)
    if near:
        errors = SatrecArray([satrecs[index] for index in near]).sgp4(*_PROBES)[0]
        lives[near] = np.where(errors.reshape(len(near), 2, -1), _PROBE_DAYS, inf).min(axis=-1)

    limits = []
    for satrec, row, (before, after) in zip(satrecs, rows, lives.tolist(), strict=True):
        satrec.jdsatepoch, satrec.jdsatepochF = row[:2]
        apogee_km = satrec.a * (1 + satrec.ecco) * satrec.radiusearthkm
        limits.append(Limits(-before, after, _REACH[satrec.method] * apogee_km))
    return satrecs, limits


def _satrec(jd: float, fraction: float, rev_day: float, e: float, *rest: float) -> Any:
    """A record that takes ages in place of dates, until its epoch is set."""
    i, node, peri, anomaly = map(radians, rest[:4])
    epoch = (jd + fraction) - _EPOCH_ZERO_JD  # rounded as in Vallado et al. (2006)
    per_minute = rev_day / (1440 / tau)
    satrec = Satrec()
    satrec.sgp4init(WGS72, "i", 0, epoch, rest[4], 0, 0, e, peri, i, anomaly, per_minute, node)
    satrec.jdsatepoch = satrec.jdsatepochF = 0.0
    return satrec


def propagate(records: Mapping[int, Any], which: Array, jd: Array, fraction: Array) -> list[Array]:
    """Error code, position in km and velocity in km/s of `records[which]` at each date.

    SGP4 writes to its records. A `SatrecArray` holds copies, so threads can share the originals.
    """
    shape = np.broadcast_shapes(which.shape, jd.shape)
    if 0 in shape:
        return [np.zeros(shape, np.uint8), np.zeros((*shape, 3)), np.zeros((*shape, 3))]
    if prod(shape) == which.size * jd.size:
        satrecs = SatrecArray([records[index] for index in which.ravel().tolist()])
        results = satrecs.sgp4(jd.ravel(), fraction.ravel())
        return [_interleaved(result, which.shape, jd.shape) for result in results]
    paired = (np.broadcast_to(column, shape).ravel() for column in (which, jd, fraction))
    return [result.reshape(shape + result.shape[1:]) for result in _pairwise(records, *paired)]


def _interleaved(table: Array, rows: tuple[int, ...], columns: tuple[int, ...]) -> Array:
    """A table of every satellite at every time, with its axes where broadcasting puts them."""
    count, rest = max(len(rows), len(columns)), table.shape[2:]
    rows, columns = ((1,) * (count - len(shape)) + shape for shape in (rows, columns))
    axes = [axis + offset for axis in range(count) for offset in (0, count)]
    table = table.reshape(rows + columns + rest)
    table = table.transpose([*axes, *range(2 * count, table.ndim)])
    return table.reshape((*(a * b for a, b in zip(rows, columns, strict=True)), *rest))


def _pairwise(records: Mapping[int, Any], which: Array, jd: Array, fraction: Array) -> list[Array]:
    """Each element has a satellite and a time of its own: one call for each satellite."""
    order = np.argsort(which, kind="stable")
    which, jd, fraction = which[order], jd[order], fraction[order]
    starts = np.flatnonzero(np.diff(which, prepend=-1))
    edges = [*starts.tolist(), which.size]
    parts = [
        SatrecArray([records[row]]).sgp4(jd[start:stop], fraction[start:stop])
        for row, start, stop in zip(which[starts].tolist(), edges, edges[1:], strict=False)
    ]
    back = np.empty_like(order)
    back[order] = np.arange(order.size)
    return [np.concatenate(part, axis=1)[0].take(back, axis=0) for part in zip(*parts, strict=True)]
