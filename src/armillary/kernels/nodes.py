"""Interpolate a slowly varying function where it is wanted at many close points.

The nodes lie at whole multiples of the step, and a point always takes the Lagrange polynomial
through the `order` nodes around it. So its value does not depend on what else was asked for,
except in whether it is interpolated at all. A term A sin ωx is in error by at most about
A (ω step / 2)ⁿ √(2 / πn) at order n. Full nutation is good to 0.01 µas at half a day and order 10.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from armillary.core.arrays import Array, Real, extremes
from armillary.kernels.batch import compiled, on_elements
from armillary.kernels.deferred import Deferred
from armillary.kernels.jit import Loop
from armillary.kernels.lanes import GATHERED, LANES, flat
from armillary.kernels.program import Call
from armillary.kernels.tape import evaluated

_LOOP = Loop("lagrange", compile_s=0.7)
_NUMPY_BLOCK = 16384

# Interpolation is taken only if it leaves at most this share of the function's work.
_DENSE = 0.5


def from_nodes(
    function: Callable[[Real], tuple[Real, ...]], x: Real, step: float, order: int
) -> tuple[Real, ...]:
    """`function(x)`: from `order` nodes around each x if x is dense, and directly if not.

    An odd order is raised by one, so that as many nodes lie on either side.
    """
    order += order % 2
    budget = _DENSE * getattr(x, "size", 1)
    if budget < 2 * order:
        return function(x)
    grid = _grid(x, step, order, budget)
    if grid is None:
        return function(x)
    if isinstance(x, Deferred) and len(grid.nodes) >= LANES:
        values = evaluated(function, grid.nodes * step)
    else:
        values = [flat(output, grid.nodes.shape) for output in function(grid.nodes * step)]
    outputs = len(values)
    if order >= GATHERED and (loop := compiled(_LOOP, x.size * outputs * order * 2e-9, [x])):
        numbers = outputs, order, grid.step, grid.first, len(grid.nodes) - order + 1
        work = 2 + (outputs + 1) * order
        call = Call(loop, (2 + outputs) * 2e-9, numbers + _divisors(order), values, work)
        return on_elements(call, [grid.x], outputs)
    out, points = np.empty((outputs, x.size)), flat(grid.x, x.shape)
    by_power = np.ascontiguousarray(_polynomials(np.array(values), order).transpose(2, 0, 1))
    for start in range(0, x.size, _NUMPY_BLOCK):
        part = slice(start, start + _NUMPY_BLOCK)
        out[:, part] = _in_numpy(by_power, points[part] / grid.step - grid.first)
    return tuple(out.reshape(outputs, *x.shape))


class _Grid(NamedTuple):
    """The nodes, in steps. A point lies x / step − first cells along those that they serve."""

    nodes: Array
    x: Real
    step: float
    first: float


def _grid(x: Real, step: float, order: int, budget: float) -> _Grid | None:
    """The nodes that the points need, unless they are more than the budget."""
    low, high = (end / step for end in extremes(x))
    if not max(-low, high) < 2.0**50:  # all are missing, or too far out for nodes to differ
        return None
    low, before = float(math.floor(low)), order // 2 - 1
    span = math.floor(high) - low + order
    # The points of a deferred x would have to be computed before they could be looked at.
    if span <= (budget if isinstance(x, Deferred) else budget / 4):
        return _Grid(np.arange(low - before, low - before + span), x, float(step), low)
    known = x.computed() if isinstance(x, Deferred) else x
    # Scattered points give themselves away in a sample, which is quicker to sort.
    for points in (known.ravel()[::order], known.ravel()):
        occupied = np.sort(np.floor(points / step))
        gaps = np.diff(occupied)
        if order + np.nansum(np.minimum(gaps, order)) > budget:
            return None
    occupied = occupied[np.append(True, gaps > 0)]
    nodes = np.unique(occupied[:, None] + np.arange(-before, order - before))
    if len(nodes) == span:
        return _Grid(nodes, x, float(step), low)
    cells = np.floor(known / step)  # The count skips the gaps between clusters.
    return _Grid(nodes, (x / step - cells) + (np.searchsorted(nodes, cells) - before), 1.0, 0.0)


@cache
def _divisors(order: int) -> tuple[float, ...]:
    """For each node, one over the product of its distances from the others."""
    return tuple(_lagrange_basis(order)[:, -1].tolist())


def _polynomials(values: Array, order: int) -> Array:
    """The coefficients[outputs, cells, order], in the distance from the middle of each cell."""
    count = values.shape[1]
    windows = values.take(np.arange(count - order + 1)[:, None] + np.arange(order), axis=1)
    # Differences from one node keep a large constant part out of the rounding.
    anchor = windows[..., order // 2, None]
    table: Array = (windows - anchor) @ _lagrange_basis(order)
    table[..., :1] += anchor
    return table


@cache
def _lagrange_basis(order: int) -> Array:
    """Row j holds the coefficients of the polynomial that is 1 at node j and 0 at the others."""
    nodes = np.arange(order) - (order - 1) / 2
    others = [np.delete(nodes, j) for j in range(order)]
    return np.array([np.poly(r)[::-1] / np.prod(x - r) for x, r in zip(nodes, others, strict=True)])


def _in_numpy(by_power: Array, where: Array) -> Array:
    cell = np.fmin(np.fmax(where, 0), by_power.shape[2] - 1).astype(np.intp)
    s = where - cell - 0.5
    total: Array = by_power[-1].take(cell, axis=1)
    for coefficients in by_power[-2::-1]:
        total *= s
        total += coefficients.take(cell, axis=1)
    return total
