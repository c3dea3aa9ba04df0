"""Record a whole calculation as one program, by running its Python once on `Deferred` arrays.

A track takes some forty compiled loops. Called one by one, each passes its results to the next
through memory, and the Python between them is a third of the time, which threads cannot share.
Recorded, the Python runs once whatever the size, and the loops run as a `kernels.program`.

Code may ask of a deferred array whether `any` element is true, and for its `extremes`. The answer
is a guess, made from two samples: the earliest and the latest time. A guard then holds every
element to the guess. If a guard fails, or the code does anything else that needs the values, or
raises an error, nothing comes of the recording, and the caller does the work the plain way. So
recording changes neither an answer nor a message.
"""

import math
from array import array
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Self, TypeAlias

import numpy as np

from armillary.core.arrays import Array, Real, Shape
from armillary.core.errors import ArmillaryError
from armillary.kernels import jit
from armillary.kernels.deferred import OPERATIONS, PREDICATES, Deferred, Unrecordable
from armillary.kernels.lanes import LANES, address_of, aligned
from armillary.kernels.layout import laid_out, varies
from armillary.kernels.program import GUARD, SLOT, SLOT_LENGTH, VALUE, Call, Program, Run, Words

_Step: TypeAlias = tuple[list[int], float, list[int], range]
"""Its code, its time for an element, and the words of its inputs and of its outputs."""

_OPERATION = jit.Loop("operation")
_CODES = {name: float(code) for code, name in enumerate(OPERATIONS)}
_OPERATION_S = 2e-10
_LEAST_SIZE = 16_384
_MOST_VALUES = 4096  # An iteration that does not close on the samples ends here.

# Without any one of its loops there is no program, so each is credited with at least this much.
_LEAST_SAVING_S = 2e-8


def is_large(size: int) -> bool:
    """Whether a recording that comes to nothing would be a small loss."""
    return size >= (LANES if jit.insisting() else _LEAST_SIZE)


def record(work: Callable[["Tape"], Sequence[Real]], out: Sequence[Array]) -> bool:
    """Fill the arrays with the values that `work` gives. False if it must be done the plain way."""
    if not (is_large(out[0].size) and jit.may_record()):
        return False
    with Tape(out[0].shape) as tape:
        try:
            values = work(tape)
        except (TypeError, AttributeError, ArmillaryError):
            return False  # If the input is at fault, the plain way meets that again.
        try:
            tape.run(values, out)
        except Unrecordable:
            return False
    return True


def evaluated(function: Callable[[Real], Sequence[Real]], x: Array) -> list[Array]:
    """`function(x)` by a program of its own, for a table that another recording needs."""
    with Tape(x.shape) as tape:
        values = function(tape.given(x))
        out = list(aligned(len(values), x.size)[:, : x.size])
        tape.run(values, out)
    return out


class Tape(Program):
    """The steps recorded so far. Until they run, each value has a slot of its own for samples."""

    def __init__(self, shape: Shape) -> None:
        super().__init__(shape)
        self._operation = 0
        self._steps: list[_Step] = []
        self._next_value = VALUE
        self._given: dict[int, int] = {}
        self._extremes: dict[int, tuple[float, float]] = {}
        self._samples: Array | None = None
        self._sampled_steps = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """What it keeps refers back to it, and would hold the results until a collection."""
        self._kept.clear()

    def needs(self, loop: jit.Loop, saving_s: float) -> int:
        address = loop.if_it_pays(max(saving_s, self.size * _LEAST_SAVING_S))
        if not address:
            raise Unrecordable("a loop is not worth compiling yet")
        return address

    def given(self, data: Real, samples: tuple[float, float] | None = None) -> Deferred:
        """An input from which everything that follows is deferred. One that is sampled must
        have the tape's shape."""
        if samples is None:
            return Deferred(self, self._word(data), self.varies(data))
        if self._samples is None:
            self._samples = aligned(_MOST_VALUES, LANES)
        (value,) = self._values(1)
        self._given[value] = self._in_place(data if self.varies(data) else data.copy())
        lanes = self._samples[value // 8]
        lanes[0], lanes[1:] = samples
        return Deferred(self, value)

    def varies(self, value: Real) -> bool:
        return value.varies if type(value) is Deferred else varies(value, self.shape)

    def spread(self, value: Real) -> Real:
        """The value, with a number of its own for each element."""
        return value if self.varies(value) else self.operate("positive", [value])

    def add(self, call: Call, inputs: Sequence[Real], outputs: int) -> list[Deferred]:
        words, results = list(map(self._word, inputs)), self._values(outputs)
        self._steps.append((self._step(call, [*words, *results]), call.each_s, words, results))
        return [Deferred(self, word) for word in results]

    def operate(self, name: str, operands: Sequence[Any]) -> Deferred:
        """One of NumPy's `OPERATIONS`."""
        if name not in _CODES or (name == "where") != (len(operands) == 3):
            raise Unrecordable(f"numpy.{name} is in no compiled formula")
        booleans = all(map(_is_boolean, operands[1:] if name == "where" else operands))
        if booleans and name not in (*PREDICATES, "where", "positive"):
            raise Unrecordable("NumPy has rules of its own for arithmetic on booleans")
        self._operation = self._operation or self.needs(_OPERATION, 0.0)
        numbers = (_CODES[name], len(operands), *map(self.varies, operands))
        (result,) = self.add(Call(self._operation, _OPERATION_S, numbers, (), 3), operands, 1)
        result.boolean = booleans or name in PREDICATES
        return result

    def anywhere(self, condition: Deferred) -> bool:
        """True may be said in error, so it must only choose the more general of two ways."""
        if not condition.boolean:
            raise Unrecordable("only a condition can be true anywhere")
        if self._samples is not None and any(self._sampled(condition)):
            return True
        self.guard(condition, 0.0, 0.0)
        return False

    def extremes(self, value: Deferred) -> tuple[float, float]:
        if value.word not in self._extremes:
            first, last = self._sampled(value)
            if math.isnan(first + last):
                raise Unrecordable("a sample is missing")
            self._extremes[value.word] = min(first, last), max(first, last)
            self.guard(value, *self._extremes[value.word])
        return self._extremes[value.word]

    def guard(self, value: Deferred, low: float, high: float) -> None:
        self.add(Call(GUARD, _OPERATION_S, (low, high)), [self.spread(value)], 0)

    def run(self, values: Sequence[Real], out: Sequence[Array]) -> None:
        """Compute the values into arrays of the tape's shape."""
        places = dict(self._given)
        for value, target in zip(values, out, strict=True):
            word = self._word(value)
            if word % 8 != VALUE or word in places:
                word = self.operate("positive", [value]).word
            places[word] = self._in_place(target, writing=True)
        if not self._run(*_assembled(self._steps, places, self._next_value // 8)):
            raise Unrecordable("a guess from the samples was wrong")

    def _values(self, count: int) -> range:
        first = self._next_value
        self._next_value += 8 * count
        if self._next_value > 8 * _MOST_VALUES:
            raise Unrecordable("the calculation is too long")
        return range(first, self._next_value, 8)

    def _word(self, value: Real) -> int:
        if type(value) is Deferred and value.tape is self:
            return value.word
        return self._in_place(value) if isinstance(value, np.ndarray) else self._number(value)

    def _in_place(self, data: Array, writing: bool = False) -> int:
        """A tape's shape has no limit, so no array is blown up to it."""
        found = laid_out(data, self.shape)
        if found is None or (writing and found[0] is not data):
            raise Unrecordable("an array does not lie in rows and columns")
        return self._stream(*found)

    def _sampled(self, value: Deferred) -> list[float]:
        """The value at the two samples, from the steps that have not seen them yet."""
        if self._samples is None or value.word % 8 != VALUE:
            raise Unrecordable("there are no samples")
        code: list[int] = []
        for step, _, _, outputs in self._steps[self._sampled_steps :]:
            code += step if outputs else ()
        self._sampled_steps = len(self._steps)
        run = Run(self, code, _sample_slots(), (1, LANES, LANES, 1, 1))
        run.work(aligned(1, run.room), slots=address_of(self._samples))
        samples: list[float] = self._samples[value.word // 8, :2].tolist()
        return samples


@cache
def _sample_slots() -> Words:
    return array("q", range(SLOT, 8 * LANES * _MOST_VALUES, 8 * LANES))


def _is_boolean(value: Any) -> bool:
    if type(value) is Deferred:
        return value.boolean
    return not isinstance(value, float) and np.asarray(value).dtype == bool


def _assembled(
    steps: Sequence[_Step], places: dict[int, int], count: int
) -> tuple[list[int], float, Words, int]:
    """The code that the placed values and the guards need, its time for an element, where each
    of `count` values is, and how many slots they share.

    Going backwards, a value takes a slot at its last use and frees it where it is made. No
    output shares with an input, since a loop's last vector overlaps the one before.
    """
    code: list[int] = []
    free: list[int] = []
    total_s, slots = 0.0, 0
    for step, each_s, inputs, outputs in reversed(steps):
        if outputs and places.keys().isdisjoint(outputs):
            continue
        code[:0] = step
        total_s += each_s
        for word in (*outputs, *inputs):
            if word % 8 == VALUE and word not in places:
                if not free:
                    free.append(8 * SLOT_LENGTH * slots + SLOT)
                    slots += 1
                places[word] = free.pop()
        free += [places[word] for word in outputs if places[word] % 8 == SLOT]
    values = array("q", [places.get(word, 0) for word in range(VALUE, 8 * count, 8)])
    return code, total_s, values, slots
