"""Piecewise Chebyshev series, as in JPL's ephemerides (Newhall 1989, Celest. Mech. 45, 305).

Tₖ₊₁ = 2s Tₖ − Tₖ₋₁ gives the polynomials, and its derivative their slopes. The constant term is
added last, so the position is rounded at its full size only once.
"""

import math

import numpy as np

from armillary.core.arrays import Array, Real
from armillary.core.vectors import Vector, scale
from armillary.kernels.batch import compiled, on_elements, shape_of
from armillary.kernels.jit import Loop
from armillary.kernels.lanes import GATHERED, flat
from armillary.kernels.program import Call

_LOOP = Loop("chebyshev", compile_s=0.4)
_NUMPY_BLOCK = 2048


def chebyshev(
    coefficients: Array,
    start_jd: float,
    length_days: float,
    jd1: Real,
    jd2: Real,
    units: tuple[float, float] = (1.0, 1.0),
) -> tuple[Vector, Vector]:
    """A position and its rate per day, from `coefficients[records, 3, degree + 1]`.

    The coefficients may be a strided view of a mapped file; only the records needed are read. The
    caller checks the range: a date outside it is extrapolated from the first or last record.
    `jd1` is the larger part of the date. The position and the rate are multiplied by `units`.
    """
    table, (unit, rate_unit) = np.asarray(coefficients), units
    if not (getattr(jd1, "ndim", 0) or getattr(jd2, "ndim", 0)):
        position, rate = _at_one_date(table, length_days, float(jd1 - start_jd), float(jd2))
        return scale(unit, position), scale(rate_unit, rate)
    shape, (records, _, terms) = shape_of((jd1, jd2)), table.shape
    # The loop reads neither the other byte order nor a misaligned file.
    native = table.dtype == np.float64 and table.flags.aligned and table.strides[2] == 8
    saving_s = 1e-4 + 2e-7 * math.prod(shape)
    if native and terms >= GATHERED and (loop := compiled(_LOOP, saving_s, (jd1, jd2))):
        numbers = terms, table.strides[0] // 8, start_jd, length_days, records, *units
        call = Call(loop, 1e-8, numbers, list(table[0]), work=2 + 3 * terms)
        x, y, z, vx, vy, vz = on_elements(call, (jd1, jd2), 6)
        return (x, y, z), (vx, vy, vz)
    jd1, jd2 = flat(jd1, shape), flat(jd2, shape)
    out, factors = np.empty((6, jd1.size)), np.repeat(units, 3)[:, None]
    for start in range(0, jd1.size, _NUMPY_BLOCK):
        part = slice(start, start + _NUMPY_BLOCK)
        out[:, part] = factors * _in_numpy(table, length_days, jd1[part] - start_jd, jd2[part])
    x, y, z, vx, vy, vz = out.reshape(6, *shape)
    return (x, y, z), (vx, vy, vz)


def _polynomials(
    count: int, length: float, record: Real, days: Real, fraction: Real
) -> tuple[list[Real], list[Real]]:
    """T₁ to T(count − 1) at a date within a record, and their derivatives by s."""
    # The large numbers cancel exactly before the fraction is added.
    s = ((days - record * length) + fraction) * (2 / length) - 1
    zero, twice = 0 * s, 2 * s
    values, slopes = [zero + 1, s], [zero, zero + 1]
    for _ in range(count - 2):
        slopes.append(twice * slopes[-1] + (2 * values[-1] - slopes[-2]))
        values.append(twice * values[-1] - values[-2])
    return values[1:count], slopes[1:count]


def _at_one_date(
    table: Array, length: float, days: float, fraction: float
) -> tuple[Vector, Vector]:
    where = (days + fraction) / length
    if math.isnan(where):
        return (np.float64(np.nan),) * 3, (np.float64(np.nan),) * 3
    record = int(min(max(where, 0), len(table) - 1))
    row = table[record]
    sums = np.dot(_polynomials(row.shape[1], length, record, days, fraction), row[:, 1:].T)
    position, rate = sums[0] + row[:, 0], sums[1] * (2 / length)
    return (position[0], position[1], position[2]), (rate[0], rate[1], rate[2])


def _in_numpy(table: Array, length: float, days: Array, fraction: Array) -> Array:
    record = np.floor(np.fmin(np.fmax((days + fraction) / length, 0), len(table) - 1))
    rows = table[record.astype(np.intp)].transpose(1, 2, 0)
    basis = np.reshape(
        _polynomials(table.shape[2], length, record, days, fraction), (2, -1, len(days))
    )
    position, rate = np.einsum("bkn,ckn->bcn", basis, np.ascontiguousarray(rows[:, 1:]))
    missing = 0 * (days + fraction)  # a constant series would not pass a NaN on
    state: Array = np.concatenate([position + rows[:, 0], rate * (2 / length)]) + missing
    return state
