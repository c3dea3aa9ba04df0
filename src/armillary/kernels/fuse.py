"""Run an elementwise NumPy formula as one compiled loop.

NumPy makes a pass over memory for every operation. A `fused` formula is instead traced once
(`kernels.trace`) and compiled (`kernels.emit`), so that its intermediate values stay in registers.
The same source serves a single position, in plain floats, and a million.

The formula may use arithmetic, comparisons, ufuncs, `np.where` and `np.clip`, and call other such
formulas; it may not branch on its data. Its arguments are numbers, arrays that broadcast, a
`Table` to look up in, nested tuples of them, and static values (functions, strings, `bool`, None),
for each combination of which it is traced anew. All numbers are taken as doubles. A formula that
cannot be traced runs in NumPy.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from armillary.core.arrays import Shape
from armillary.kernels import jit
from armillary.kernels.batch import at_once, tape_of
from armillary.kernels.lanes import LANES
from armillary.kernels.layout import broadcast, varies
from armillary.kernels.program import Call
from armillary.kernels.structure import flatten, holds_array, rebuild

P = ParamSpec("P")
R = TypeVar("R")

# Tracing takes milliseconds. Until the compiler is in reach, a formula is taken to be of typical
# length, and a small batch is not even counted.
_TYPICAL_STEPS, _WORTH_COUNTING = 150, 1000
# For one step: NumPy's call, NumPy's work on one element, and the compiled work on one element.
_CALL_S, _NUMPY_S, _COMPILED_S = 5e-7, 5e-10, 4e-11
_MOVE_S = 2e-10  # to read or write one element


def fused(formula: Callable[P, R]) -> Callable[P, R]:
    """Let large batches run this formula as a single compiled loop."""

    @wraps(formula)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        arguments = (*args, *kwargs.values()) if kwargs else args
        if holds_array(arguments):
            result: R | None = _try_compiled(formula, arguments, tuple(kwargs))
            if result is not None:
                return result
        return formula(*args, **kwargs)

    return run


def _try_compiled(formula: Callable[..., Any], arguments: Any, keywords: tuple[str, ...]) -> Any:
    leaves: list[Any] = []
    structure = flatten(arguments, leaves)
    if tape := tape_of(leaves):
        tape.keep(arguments)  # for its tables
    elif not _worth_tracing({leaf.shape for leaf in leaves if isinstance(leaf, np.ndarray)}):
        return None
    try:
        traced = _traced(formula, structure, keywords)
    except TypeError as error:  # a static argument that cannot be hashed
        traced = error
    if isinstance(traced, _Formula):
        return traced.run(leaves)
    if jit.insisting():
        raise traced
    return None


def _worth_tracing(shapes: set[Shape]) -> bool:
    if jit.in_use():
        return math.prod(map(math.prod, shapes)) >= LANES
    size = math.prod(map(max, itertools.zip_longest(*map(reversed, shapes), fillvalue=1)))
    return size >= _WORTH_COUNTING and jit.within_reach(_saving_s(_TYPICAL_STEPS, size))


def _saving_s(steps: int, size: int) -> float:
    return steps * (_CALL_S + size * _NUMPY_S)


@lru_cache(maxsize=256)
def _traced(formula: Any, structure: Any, keywords: tuple[str, ...]) -> "_Formula | Exception":
    try:
        return _Formula(formula, structure, keywords)
    except (TypeError, AttributeError) as error:
        return error


class _Formula:
    """A traced formula, with a loop for each way in which its inputs have been laid out."""

    def __init__(self, formula: Any, structure: Any, keywords: tuple[str, ...]) -> None:
        from armillary.kernels.elementary import FUNCTIONS
        from armillary.kernels.trace import Graph

        graph = Graph(FUNCTIONS)
        arguments = rebuild(structure, map(graph.input, itertools.count()))
        split = len(arguments) - len(keywords)
        result = formula(*arguments[:split], **dict(zip(keywords, arguments[split:], strict=True)))
        outputs: list[Any] = []
        self._result = flatten((result,), outputs)
        self._steps = graph.program([graph.symbol(output) for output in outputs])
        self._inputs = [step.detail for step in self._steps if step.operation == "input"]
        needs: list[frozenset[int]] = []
        for operation, operands, detail in self._steps:
            own = frozenset([self._inputs.index(detail)] if operation == "input" else [])
            needs.append(own.union(*(needs[k] for k in operands)))
        self._needs = tuple(needs[len(needs) - len(outputs) :])
        self._each_s = len(self._steps) * _COMPILED_S + (len(self._inputs) + len(outputs)) * _MOVE_S
        self._loops: dict[tuple[bool, ...], jit.Loop] = {}

    def run(self, leaves: Sequence[Any]) -> Any:
        """The formula's result, or None if NumPy should compute it."""
        inputs = [leaves[k] for k in self._inputs]
        tape = tape_of(inputs)
        outputs = self._recorded(tape, inputs) if tape else self._computed(inputs)
        return None if outputs is None else rebuild(self._result, iter(outputs))[0]

    def _recorded(self, tape: Any, inputs: Sequence[Any]) -> Any:
        loop = self._loop(tuple(map(tape.varies, inputs)))
        address = tape.needs(loop, _saving_s(len(self._steps), tape.size))
        return tape.add(Call(address, self._each_s), inputs, len(self._needs))

    def _computed(self, inputs: Sequence[Any]) -> Any:
        shapes = [getattr(value, "shape", ()) for value in inputs]
        shape = broadcast(set(shapes))
        if (size := math.prod(shape)) < LANES:
            return None
        loop = self._loop(tuple([varies(value, shape) for value in inputs]))
        if not (address := loop.if_it_pays(_saving_s(len(self._steps), size))):
            return None
        outputs = at_once(Call(address, self._each_s), inputs, len(self._needs), shape)
        own_shapes = _own_shapes(self._needs, tuple(shapes))
        return [
            output if own == shape else _narrowed(output, own)
            for output, own in zip(outputs, own_shapes, strict=True)
        ]

    def _loop(self, varying: tuple[bool, ...]) -> jit.Loop:
        if varying not in self._loops:
            places = enumerate(varying)
            steps = tuple(
                step._replace(detail=next(places)) if step.operation == "input" else step
                for step in self._steps
            )
            self._loops.setdefault(varying, jit.Loop("fused", steps))
        return self._loops[varying]


@lru_cache(maxsize=256)
def _own_shapes(needs: tuple[frozenset[int], ...], shapes: tuple[Shape, ...]) -> list[Shape]:
    """The shape that NumPy would give each output, from the inputs that it depends on."""
    return [broadcast({shapes[k] for k in own}) for own in needs]


def _narrowed(output: Any, shape: Shape) -> Any:
    return output[(0,) * (output.ndim - len(shape)) + tuple(map(slice, shape))].copy()
