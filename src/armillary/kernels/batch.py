"""Call one compiled loop: at once on arrays, or later if an input is `Deferred`."""

import ctypes
import math
from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from armillary.core.arrays import Array, Real, Shape
from armillary.kernels.deferred import Deferred
from armillary.kernels.jit import Loop
from armillary.kernels.lanes import LANES, address_of, aligned, flat
from armillary.kernels.layout import broadcast, laid_out
from armillary.kernels.program import Call, Program

_SHORT_S = 2e-4  # too short to share between threads
_LOOP = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.c_void_p)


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
    found = at_once(call, rows, outputs, rows[0].shape)
    return tuple(found[:, :size].reshape(outputs, *shape))


def at_once(call: Call, inputs: Sequence[Real], outputs: int, shape: Shape) -> Array:
    """The outputs along the first axis, for a shape of at least `LANES` elements."""
    size = math.prod(shape)
    out = aligned(outputs, size)
    if size * call.each_s < _SHORT_S and all(_is_plain(value, shape) for value in inputs):
        _as_one_block(call, inputs, out, size)
    else:
        _OneStep(shape).run(call, inputs, out)
    return out[:, :size].reshape(outputs, *shape)


def _is_plain(value: Real, shape: Shape) -> bool:
    if not isinstance(value, np.ndarray):
        return True
    return value.shape == shape and value.dtype == np.float64 and value.flags.c_contiguous


def _as_one_block(call: Call, inputs: Sequence[Real], out: Array, size: int) -> None:
    """Without a program, whose making would be most of a short call."""
    numbers = array("d", [0.0 if isinstance(x, np.ndarray) else x for x in inputs])
    numbers.extend(call.numbers)
    start, first = numbers.buffer_info()[0], address_of(out)
    operands = array("q", [start + 8 * len(inputs), *map(address_of, call.tables)])
    for k, value in enumerate(inputs):
        operands.append(address_of(value) if isinstance(value, np.ndarray) else start + 8 * k)
    operands.extend(range(first, first + out.nbytes, out.strides[0]))
    work = aligned(call.work, LANES) if call.work else out
    _LOOP(call.loop)(operands.buffer_info()[0], size, address_of(work))


class _OneStep(Program):
    def run(self, call: Call, inputs: Sequence[Real], out: Array) -> None:
        strides = 8 * self._columns, 8
        operands = [*map(self._input, inputs), *(self._stream(row, strides) for row in out)]
        self._run(self._step(call, operands), call.each_s, array("q"), 0)

    def _input(self, value: Real) -> int:
        if not isinstance(value, np.ndarray):
            return self._number(value)
        whole = laid_out(value, self.shape) or (flat(value, self.shape), (8 * self._columns, 8))
        return self._stream(*whole)
