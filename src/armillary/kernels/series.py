"""Sums of many sines and cosines, such as nutation and the planetary theories.

The NumPy forms evaluate every term as written, a few epochs at a time so that memory is bounded.
The compiled forms carry `LANES` epochs through all the terms at once, with the sums in registers.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from armillary.core.arrays import Array, Real, Shape
from armillary.core.polynomial import polynomial
from armillary.kernels.batch import compiled, on_elements, shape_of
from armillary.kernels.jit import Loop
from armillary.kernels.lanes import LANES, flat
from armillary.kernels.program import Call

_NUMPY_SINE_S = 1.2e-8
_NUMPY_ELEMENTS = 50_000  # terms × epochs in hand at once

# Terms below this share of their output's largest are summed in single precision, twice as many to
# an instruction. For nutation that is 340 µas, and the rounding stays under 0.01 µas in all.
_SMALL = 2e-5

_ARGUMENT_SERIES = Loop("argument_series", compile_s=1.0)
_FREQUENCY_SERIES = Loop("frequency_series")

# Fills sums[outputs × powers, epochs] from rows of inputs[:, epochs].
_Summation = Callable[[Array], Array]


class ArgumentSeries:
    """Σₚ tᵖ Σₖ (sine sin θₖ + cosine cos θₖ) for each output, where θ = multipliers · arguments.

    `multipliers[terms, arguments]` are whole numbers, and the amplitudes are
    `sine[outputs, powers, terms]` and `cosine` likewise. The compiled form takes no sine but those
    of the arguments: see `kernels.products`.
    """

    def __init__(self, multipliers: Array, sine: Array, cosine: Array) -> None:
        self._multipliers = np.asarray(multipliers, np.float64)
        self._outputs, self._powers, self._terms = np.shape(sine)
        rows = self._outputs * self._powers, self._terms
        self._sine = np.asarray(sine, np.float64).reshape(rows)
        self._cosine = np.asarray(cosine, np.float64).reshape(rows)

    def __call__(self, t: Real, arguments: Sequence[Real]) -> tuple[Real, ...]:
        inputs = (t, *arguments)
        if not (shape := shape_of(inputs)):
            return _at_one_time(t, self._sums(np.array(arguments)), self._outputs)
        saving_s = math.prod(shape) * self._terms * 2 * _NUMPY_SINE_S
        if not (loop := compiled(_ARGUMENT_SERIES, saving_s, inputs)):
            return _in_numpy(self._sums, t, arguments, shape, self._outputs, self._terms)
        (large, small), count = self._plans, self._multipliers.shape[1]
        if len(arguments) != count:
            raise ValueError(f"the series takes {count} arguments, not {len(arguments)}")
        pairs = len(large.ends) - 1
        numbers = count, self._outputs, self._powers, pairs, large.slot_count
        work = 4 * pairs + 2 * large.slot_count + small.slot_count
        call = Call(loop, 4e-8 + self._terms * 2e-10, numbers, (*large[:3], *small[:3]), work)
        return on_elements(call, inputs, self._outputs)

    def _sums(self, arguments: Array) -> Array:
        angles = self._multipliers @ arguments
        sums: Array = self._sine @ np.sin(angles) + self._cosine @ np.cos(angles)
        return sums

    @cached_property
    def _rows(self) -> Array:
        """Where the compiled form puts each sum: power by power, since the loop takes two sums
        at a time, and those of one power have the same terms."""
        return np.arange(len(self._sine)).reshape(self._powers, self._outputs).T.ravel()

    @cached_property
    def _plans(self) -> list[Any]:
        from armillary.kernels.products import plan

        both = np.stack([self._sine, self._cosine], axis=-1)
        largest = abs(both).reshape(self._outputs, -1).max(axis=1, initial=0)
        large = abs(both) > _SMALL * np.repeat(largest, self._powers)[:, None, None]
        amplitudes = self._in_pairs(both)
        small = ~self._in_pairs(large).any(axis=-1, keepdims=True)
        plans = []
        for dtype, chosen in ((np.float64, ~small), (np.float32, small)):
            made = plan(self._multipliers.astype(np.int64), amplitudes * chosen)
            offsets = made.slots * np.int32(2 * LANES)
            plans.append(made._replace(slots=offsets, amplitudes=made.amplitudes.astype(dtype)))
        return plans

    def _in_pairs(self, values: Array) -> Array:
        """From [sums, terms, 2] to [pairs of sums, terms, 4]."""
        rows = np.zeros((len(values) + len(values) % 2, self._terms, 2))
        rows[self._rows] = values
        return np.concatenate([rows[::2], rows[1::2]], axis=-1)


class FrequencySeries:
    """Σ t^power A cos(B + C t) for each output. Each argument has one element for each term."""

    def __init__(
        self, amplitude: Array, phase: Array, frequency: Array, power: Array, output: Array
    ) -> None:
        power, output = np.asarray(power, np.int64), np.asarray(output, np.int64)
        self._outputs, powers = int(output.max(initial=0)) + 1, int(power.max(initial=0)) + 1
        self._powers = powers
        group = output * powers + power
        order = np.argsort(group, kind="stable")
        self._terms = np.array([amplitude, phase, frequency], np.float64)[:, order]
        groups = np.arange(self._outputs * powers + 1)
        self._ends = np.searchsorted(group[order], groups).astype(np.int64)
        self._filled = np.flatnonzero(np.diff(self._ends))

    def __call__(self, t: Real) -> tuple[Real, ...]:
        shape, count = getattr(t, "shape", ()), self._terms.shape[1]
        if not shape:
            return _at_one_time(t, self._sums(np.array([[t]])), self._outputs)
        if not (loop := compiled(_FREQUENCY_SERIES, t.size * count * _NUMPY_SINE_S, [t])):
            return _in_numpy(self._sums, t, [t], shape, self._outputs, count)
        tables = self._terms_in_turns, self._ends
        call = Call(loop, 1e-8 + count * 5e-10, (self._outputs, self._powers), tables)
        return on_elements(call, [t], self._outputs)

    def _sums(self, times: Array) -> Array:
        amplitude, phase, frequency = self._terms
        terms = amplitude * np.cos(phase + frequency * times.T)
        sums = np.zeros((len(self._ends) - 1, times.shape[1]))
        sums[self._filled] = np.add.reduceat(terms, self._ends[self._filled], axis=1).T
        return sums

    @cached_property
    def _terms_in_turns(self) -> Array:
        return np.ascontiguousarray(self._terms.T / [1, math.tau, math.tau])


def _at_one_time(t: Real, sums: Array, outputs: int) -> tuple[Real, ...]:
    return tuple(np.float64(polynomial(t, row)) for row in sums.reshape(outputs, -1).tolist())


def _in_numpy(
    sums: _Summation, t: Real, inputs: Sequence[Real], shape: Shape, outputs: int, terms: int
) -> tuple[Real, ...]:
    times, *rows = (flat(value, shape) for value in (t, *inputs))
    out, step = np.empty((outputs, times.size)), _NUMPY_ELEMENTS // max(terms, 1) + 1
    for start in range(0, times.size, step):
        part = slice(start, start + step)
        found = sums(np.array([row[part] for row in rows]))
        by_power = found.reshape(outputs, -1, found.shape[1]).swapaxes(0, 1)
        out[:, part] = polynomial(times[part], list(by_power))
    return tuple(out.reshape(outputs, *shape))
