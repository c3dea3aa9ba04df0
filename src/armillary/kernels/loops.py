"""The compiled loops. Only `kernels.jit` imports this module, since it needs numba.

Every loop is called as `loop(operands, count, work)`, for one block of `count` elements. The
operands are pointers to the numbers of its `program.Call`, to its tables, to its inputs and to
its outputs. It takes `LANES` elements at a time, and the last vector overlaps the one before, so
a block is never shorter. No bounds are checked. The arithmetic is in small traced formulas, and
the module that holds a loop's NumPy form explains the method.
"""

import math
from types import FunctionType
from typing import Any

import numpy as np
from numba import types

from armillary.core.arrays import Real
from armillary.kernels import runner
from armillary.kernels.approximation import fma, horner, sine_tail
from armillary.kernels.deferred import OPERATIONS
from armillary.kernels.elementary import sine_and_cosine
from armillary.kernels.emit import any_lane, gather, load, on_lanes, one_of, over_block, store
from armillary.kernels.lanes import GATHERED, LANES
from armillary.kernels.pointers import DOUBLES, Pointer, advanced, inline, pointer_to
from armillary.kernels.trace import Step

formula: Any = None  # Each copy of `fused` has its own.


def fused(operands: Pointer, count: int, work: Pointer) -> None:
    formula(operands, count)


operate = one_of(OPERATIONS)


def operation(operands: Pointer, count: int, work: Pointer) -> None:
    """Numbers: which of the `OPERATIONS`, how many inputs, and whether each of them varies."""
    numbers = operands[0]
    code, inputs = int(numbers[0]), int(numbers[1])
    a, step_a = _stream(operands, 0, work)
    b, step_b = _stream(operands, min(1, inputs - 1), work)
    c, step_c = _stream(operands, inputs - 1, work)
    out = operands[1 + inputs]
    for start in range(0, count, LANES):
        at = min(start, count - LANES)
        given = load(a, at * step_a), load(b, at * step_b), load(c, at * step_c)
        store(out, at, operate(code, given[0], given[1], given[2]))


@inline
def _stream(operands: Pointer, k: int, work: Pointer) -> tuple[Pointer, int]:
    if operands[0][2 + k]:
        return operands[1 + k], 1
    store(work, k * LANES, operands[1 + k][0])
    return advanced(work, k * LANES), 0


def _phasor(angle: Real) -> tuple[Real, Real, Real]:
    sine, cosine = sine_and_cosine(angle)
    return cosine, sine, -sine


def _product(a: Real, b: Real, c: Real, d: Real) -> tuple[Real, Real]:
    """(a + ib)(c + id)."""
    return fma(a, c, -(b * d)), fma(a, d, b * c)


def _add_term(total: Real, sin: Real, cos: Real, sine: Real, cosine: Real) -> tuple[Real]:
    return (fma(sin, sine, fma(cos, cosine, total)),)


def _add_cosine(total: Real, t: Real, amplitude: Real, phase: Real, rate: Real) -> tuple[Real]:
    """The phase is in turns, so its reduction is exact; and cos 2πr = sin 2π(¼ − |r|)."""
    turns = fma(t, rate, phase)
    x = 0.25 - abs(turns - np.rint(turns))
    sine = [c * math.tau ** (2 * k + 1) for k, c in enumerate(sine_tail(1, math.pi / 2, 9))]
    return (fma(x * amplitude, horner(x * x, sine), total),)


phasor, product = on_lanes(_phasor), on_lanes(_product)
add_term, add_cosine = on_lanes(_add_term), on_lanes(_add_cosine)
zeros = on_lanes(lambda like: (0.0, 0.0))
multiply_add = on_lanes(lambda a, b, c: (fma(a, b, c),))
add_power = on_lanes(lambda total, t, double, single: (fma(total, t, double + single),))


def argument_series(operands: Pointer, count: int, work: Pointer) -> None:
    """Tables: a `products.Plan` in double precision, and one in single. Inputs: t, and the angles.

    The work holds the sums of each plan, and then the slots of each. A slot is a vector of
    cosines and one of sines.
    """
    numbers = operands[0]
    arguments, outputs, powers = int(numbers[0]), int(numbers[1]), int(numbers[2])
    pairs, slots = int(numbers[3]), int(numbers[4])
    small_sums, double = advanced(work, 2 * pairs * LANES), advanced(work, 4 * pairs * LANES)
    single = pointer_to(advanced(double, 2 * slots * LANES), np.float32)
    store(double, 0, 1.0)
    store(double, LANES, 0.0)
    for start in range(0, count, LANES):
        at = min(start, count - LANES)
        for k in range(arguments):
            cos, sin, minus_sin = phasor(load(operands[8 + k], at))
            store(double, (4 * k + 2) * LANES, cos)
            store(double, (4 * k + 3) * LANES, sin)
            store(double, (4 * k + 4) * LANES, cos)
            store(double, (4 * k + 5) * LANES, minus_sin)
        for k in range(4 * arguments + 2):
            store(single, k * LANES, load(double, k * LANES))
        _follow(operands[1], operands[2], operands[3], pairs, double, work)
        amplitudes = pointer_to(operands[5], np.float32)
        _follow(operands[4], amplitudes, operands[6], pairs, single, small_sums)
        t = load(operands[7], at)
        for output in range(outputs):
            total, _ = zeros(t)
            for power in range(powers - 1, -1, -1):
                row = (power * outputs + output) * LANES
                (total,) = add_power(total, t, load(work, row), load(small_sums, row))
            store(operands[8 + arguments + output], at, total)


@inline
def _follow(
    slots: Pointer, amplitudes: Pointer, ends: Pointer, pairs: int, work: Pointer, sums: Pointer
) -> None:
    places, limits = pointer_to(slots, np.int32), pointer_to(ends, np.int64)
    for pair in range(pairs):
        first, second = zeros(load(work, 0))
        for k in range(limits[pair], limits[pair + 1]):
            a, b, result = places[3 * k], places[3 * k + 1], places[3 * k + 2]
            cos, sin = product(
                load(work, a), load(work, a + LANES), load(work, b), load(work, b + LANES)
            )
            store(work, result, cos)
            store(work, result + LANES, sin)
            (first,) = add_term(first, sin, cos, amplitudes[4 * k], amplitudes[4 * k + 1])
            (second,) = add_term(second, sin, cos, amplitudes[4 * k + 2], amplitudes[4 * k + 3])
        store(sums, 2 * pair * LANES, first)
        store(sums, (2 * pair + 1) * LANES, second)


def frequency_series(operands: Pointer, count: int, work: Pointer) -> None:
    """Tables: the terms, and where those of each output and power end. Input: t."""
    outputs, powers = int(operands[0][0]), int(operands[0][1])
    terms, ends = operands[1], pointer_to(operands[2], np.int64)
    for start in range(0, count, LANES):
        at = min(start, count - LANES)
        t = load(operands[3], at)
        for output in range(outputs):
            total, zero = zeros(t)
            for group in range((output + 1) * powers - 1, output * powers - 1, -1):
                part = zero
                for k in range(3 * ends[group], 3 * ends[group + 1], 3):
                    (part,) = add_cosine(part, t, terms[k], terms[k + 1], terms[k + 2])
                (total,) = multiply_add(total, t, part)
            store(operands[4 + output], at, total)


differ = on_lanes(lambda a, b: (a != b,))


@inline
def _hold(tables: Pointer, count: int, apart: int, length: int, wanted: Any, work: Pointer) -> None:
    """Give each lane `length` numbers of its own record, from each of `count` tables.

    The work holds the records that are there, their places, and then the numbers. Along a track
    the records seldom change.
    """
    if not any_lane(differ(wanted, load(work, 0))[0]):
        return
    store(work, 0, wanted)
    places = pointer_to(advanced(work, LANES), np.int64)
    for lane in range(LANES):
        places[lane] = int(work[lane]) * apart
    for number in range(count):
        for start in range(0, length, GATHERED):
            at = min(start, length - GATHERED)
            found = gather(advanced(tables[number], at), places)
            held = advanced(work, (2 + number * length + at) * LANES)
            store(held, 0, found[0])
            store(held, LANES, found[1])
            store(held, 2 * LANES, found[2])
            store(held, 3 * LANES, found[3])


def _piece(where: Real, pieces: Real) -> Real:
    """The whole part of `where`, kept within the table even if it is NaN."""
    return np.floor(np.fmin(np.fmax(where, 0.0), pieces - 1))


def _in_cell(x: Real, step: Real, first: Real, cells: Real, before: Real) -> tuple[Real, ...]:
    """The cell, the distance from the first of its nodes, and the start of a product."""
    where = x / step - first
    cell = _piece(where, cells)
    return cell, (where - cell) + before, 1.0


def _in_record(
    day: Real, fraction: Real, start: Real, length: Real, records: Real
) -> tuple[Real, ...]:
    """The record, s, and the start of the recurrence: T₋₁ = T₁, T₀, and their slopes."""
    days = day - start
    record = _piece((days + fraction) / length, records)
    s = ((days - record * length) + fraction) * (2 / length) - 1
    return record, s, s, 1.0, 1.0, 0 * s


def _recur(s: Real, before: Real, value: Real, slope_before: Real, slope: Real) -> tuple[Real, ...]:
    return value, fma(2 * s, value, -before), slope, fma(2 * s, slope, 2 * value - slope_before)


in_cell, in_record, recur = on_lanes(_in_cell), on_lanes(_in_record), on_lanes(_recur)
weigh = on_lanes(lambda product, factor, s, node: (product * factor, product * (s - node)))
add_node = on_lanes(lambda total, weight, value, anchor: (fma(weight, value - anchor, total),))
add_both = on_lanes(lambda x, v, c, value, slope: (fma(c, value, x), fma(c, slope, v)))
finish = on_lanes(lambda x, v, constant, unit, rate_unit: ((constant + x) * unit, v * rate_unit))


def lagrange(operands: Pointer, count: int, work: Pointer) -> None:
    """Tables: each output at the nodes. Input: x. The numbers end with the weights' divisors.

    A node's weight is the product of the distances from those before it and those after it.
    """
    numbers = operands[0]
    outputs, order = int(numbers[0]), int(numbers[1])
    weights = advanced(work, (2 + outputs * order) * LANES)
    store(work, 0, np.nan)
    for start in range(0, count, LANES):
        at = min(start, count - LANES)
        x = load(operands[1 + outputs], at)
        cell, s, one = in_cell(x, numbers[2], numbers[3], numbers[4], order // 2 - 1.0)
        _hold(advanced(operands, 1), outputs, 1, order, cell, work)
        before = after = one
        for k in range(order):
            weight, before = weigh(before, numbers[5 + k], s, float(k))
            store(weights, k * LANES, weight)
        for k in range(order - 1, -1, -1):
            weight, after = weigh(after, load(weights, k * LANES), s, float(k))
            store(weights, k * LANES, weight)
        for output in range(outputs):
            values = advanced(work, (2 + output * order) * LANES)
            (total, _), anchor = zeros(s), load(values, order // 2 * LANES)
            for k in range(0, order * LANES, LANES):
                (total,) = add_node(total, load(weights, k), load(values, k), anchor)
            store(operands[2 + outputs + output], at, multiply_add(total, 1.0, anchor)[0])


def chebyshev(operands: Pointer, count: int, work: Pointer) -> None:
    """Tables: the records of x, y and z. Inputs: a date in two parts."""
    numbers = operands[0]
    terms, apart, length = int(numbers[0]), int(numbers[1]), numbers[3]
    unit, rate_unit = numbers[5], numbers[6] * 2 / length
    store(work, 0, np.nan)
    for start in range(0, count, LANES):
        at = min(start, count - LANES)
        day, fraction = load(operands[4], at), load(operands[5], at)
        located = in_record(day, fraction, numbers[2], length, numbers[4])
        _hold(advanced(operands, 1), 3, apart, terms, located[0], work)
        for axis in range(3):
            _, s, before, value, slope_before, slope = located
            x = v = slope
            series = advanced(work, (2 + axis * terms) * LANES)
            for k in range(1, terms):
                before, value, slope_before, slope = recur(s, before, value, slope_before, slope)
                x, v = add_both(x, v, load(series, k * LANES), value, slope)
            x, v = finish(x, v, load(series, 0), unit, rate_unit)
            store(operands[6 + axis], at, x)
            store(operands[9 + axis], at, v)


_SIGNATURE = types.void(types.CPointer(DOUBLES), types.int64, DOUBLES)
_LOOPS = fused, operation, argument_series, frequency_series, lagrange, chebyshev


def definition(name: str, steps: tuple[Step, ...]) -> tuple[Any, Any]:
    """A loop and its one signature."""
    if name == "run":
        return runner.run, runner.SIGNATURE
    function: Any = next(loop for loop in _LOOPS if loop.__name__ == name)
    if steps:
        function = FunctionType(function.__code__, {**globals(), "formula": over_block(steps)})
    return function, _SIGNATURE
