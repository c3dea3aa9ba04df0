"""Dates as a whole MJD and a fraction of a day, which together resolve 0.01 ns.

A NumPy call on one number costs as much as twenty multiplications, so the few that time scales
need have a plain form here for single numbers.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from armillary.core.arrays import ARRAYS, Real
from armillary.core.constants import J2000_JD, MJD_ZERO_JD, YEAR_DAYS
from armillary.kernels.fuse import fused

Date: TypeAlias = tuple[Real, Real]

J2000_MJD = J2000_JD - MJD_ZERO_JD
UNIX_ZERO_MJD = 40587
TT_MINUS_TAI_S = 32.184

_SCALARS = (float, int, np.generic)


def floor(x: Real) -> Real:
    return float(x) // 1 if isinstance(x, _SCALARS) else np.floor(x)


def anywhere(condition: Real) -> bool:
    return bool(condition.any() if isinstance(condition, ARRAYS) else condition)


def where(condition: Real, yes: Real, no: Real) -> Real:
    if isinstance(condition, ARRAYS):
        return np.where(condition, yes, no)
    return yes if condition else no


def mended(value: Real, condition: Any, compute: Callable[..., Real], *inputs: Real) -> Real:
    """`value`, but `compute(*inputs)` where the condition holds, and computed only there."""
    if not isinstance(condition, ARRAYS):
        return compute(*inputs) if condition else value
    if not condition.any():
        return value
    if not isinstance(condition, np.ndarray):  # Pending has no rows to pick: the rest go missing.
        chosen = (np.where(condition, each, np.nan) for each in inputs)
        return np.where(condition, compute(*chosen), value)
    rows, value = np.nonzero(condition), value.copy()
    value[rows] = compute(*(np.broadcast_to(each, value.shape)[rows] for each in inputs))
    return value


@fused
def carried(day: Real, fraction: Real) -> Date:
    """The same date, with the fraction from 0 to 1. If either part is missing, both are."""
    # Without the nudge, rounding would turn many a midnight into the end of the day before.
    whole = floor(fraction + 1e-15)
    day = day + whole
    return day, abs(fraction - whole) + 0 * day


def split(first: Real, second: Real) -> Date:
    """The sum of any two numbers of days, without loss."""
    whole1, whole2 = floor(first), floor(second)
    return carried(whole1 + whole2, (first - whole1) + (second - whole2))


def julian_epoch(mjd: Real) -> Real:
    return 2000 + (mjd - J2000_MJD) / YEAR_DAYS
