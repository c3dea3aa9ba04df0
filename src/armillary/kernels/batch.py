"""Call one compiled loop: at once on arrays, or later if an input is `Deferred`."""

import math
from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from armillary.core.arrays import Array, Real, Shape
from armillary.kernels.deferred import Deferred
from armillary.kernels.jit import Loop
from armillary.kernels.lanes import LANES, aligned, flat
from armillary.kernels.layout import broadcast, laid_out
from armillary.kernels.program import Call, Program

_NO_VALUES = array("q")


def tape_of(values: Sequence[Any]) -> Any:
    """The `Tape` that these values are being recorded on, or None."""
    for value in values:
        if type(value) is Deferred:
            return value.tape
    return None


def shape_of(values: Sequence[Any]) -> Shape:
    return broadcast({getattr(value, "shape", ()) for value in values})


def compiled(loop: Loop, saving_s: float, inputs: Sequence[Real]) -> int:
    """The loop's address, or 0 if NumPy should do the work. It cannot if the work is deferred."""
    tape = tape_of(inputs)
    address: int = tape.needs(loop, saving_s) if tape else loop.if_it_pays(saving_s)
    return address


def on_elements(call: Call, inputs: Sequence[Real], outputs: int) -> tuple[Real, ...]:
    """The outputs of a loop that reads every input anew for each element."""
    if tape := tape_of(inputs):
        return tuple(tape.add(call, [tape.spread(value) for value in inputs], outputs))
    shape = shape_of(inputs)
    size, rows = math.prod(shape), [flat(value, shape) for value in inputs]
    if size < LANES:
        rows = [np.resize(row, LANES) for row in rows]
    found = Batch(rows[0].shape).run(call, rows, outputs)
    return tuple(found[:, :size].reshape(outputs, *shape))


class Batch(Program):
    """A program of one step, for a shape of at least `LANES` elements."""

    def run(self, call: Call, inputs: Sequence[Real], outputs: int) -> Array:
        """The outputs, along the first axis."""
        out, strides = aligned(outputs, self.size), (8 * self._columns, 8)
        operands = [*map(self._input, inputs), *(self._stream(row, strides) for row in out)]
        self._run(self._step(call, operands), call.each_s, _NO_VALUES, 0)
        return out[:, : self.size].reshape(outputs, *self.shape)

    def _input(self, value: Real) -> int:
        if not isinstance(value, np.ndarray):
            return self._number(value)
        whole = laid_out(value, self.shape) or (flat(value, self.shape), (8 * self._columns, 8))
        return self._stream(*whole)
