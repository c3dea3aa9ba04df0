"""Record a NumPy formula as a list of primitive steps, by calling it on symbols.

A step that was made before is reused, one that no output needs is dropped, and multiplications
by 0 and 1, of which rotation matrices are full, are folded away. No other algebra is done, so the
steps round exactly as NumPy does.

0 × NaN is NaN, so a folded product still owes its result the NaN of the factor that it dropped.
Each symbol carries that debt along, and pays it before a comparison, a choice or an output, unless
the same NaN gets there anyway, as it nearly always does.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from armillary.kernels.operators import Operators

COMPARISONS = ("less", "less_equal", "equal", "not_equal")
LOGIC = ("and", "or", "xor")
# These give NaN when an operand is NaN, and (short of overflow) only then.
_TRANSPARENT = ("add", "subtract", "multiply", "fma", "negative", "fabs", "rint", "floor")


class Untraceable(TypeError):
    """The formula does something that a straight line of arithmetic cannot."""


class Step(NamedTuple):
    """An operation on the results of earlier steps."""

    operation: str
    operands: tuple[int, ...] = ()
    detail: Any = None
    """A constant's value, or the number of an input."""

    def __str__(self) -> str:
        return f"{self.operation} {self.operands} {self.detail}"


class Graph:
    """The steps recorded so far. `functions` says what each NumPy function is made of."""

    def __init__(self, functions: dict[str, Callable[..., Any]]) -> None:
        self.functions = functions
        self.steps: list[Step] = []
        self._known: dict[Step, int] = {}
        # For each step, as a set of bits: the steps where a NaN in its result can arise.
        self.origins: list[int] = []

    def input(self, number: int) -> "Symbol":
        return Symbol(self, self._record(Step("input", (), number)))

    def symbol(self, value: object) -> "Symbol":
        if isinstance(value, Symbol):
            return value
        array = np.asarray(value)
        if array.ndim or array.dtype.kind not in "biuf":
            raise Untraceable(f"{value!r:.60} is neither an argument nor a single number")
        # As text, since 0.0 equals −0.0 and NaN does not equal itself.
        constant = Symbol(self, self._record(Step("constant", (), repr(float(array)))))
        return self.apply("not_equal", constant, 0.0) if array.dtype.kind == "b" else constant

    def number(self, value: object) -> "Symbol":
        symbol = self.symbol(value)
        return self.apply("select", symbol, 1.0, 0.0) if symbol.boolean else symbol

    def truth(self, value: object) -> "Symbol":
        symbol = self.symbol(value)
        return symbol if symbol.boolean else self.apply("not_equal", symbol, 0.0)

    def apply(self, operation: str, *values: object) -> "Symbol":
        """The result of one primitive operation."""
        if operation in LOGIC:
            operands = [self.truth(value) for value in values]
        elif operation == "select":
            operands = [self.truth(values[0]), *map(self.number, values[1:])]
        else:
            operands = [self.number(value) for value in values]
        if operation not in _TRANSPARENT:
            indices = tuple(self.settled(operand) for operand in operands)
            return Symbol(self, self._record(Step(operation, indices)))
        debt = 0
        for operand in operands:
            debt |= operand.debt
        indices = tuple(operand.index for operand in operands)
        if operation in ("add", "multiply"):
            indices = tuple(sorted(indices))
            for one, other in (operands, operands[::-1]):
                if one.constant == (0.0 if operation == "add" else 1.0):
                    return Symbol(self, other.index, debt)
                if one.constant == 0.0:
                    return Symbol(self, one.index, debt | self.origins[other.index])
        if operation == "subtract" and operands[1].constant == 0.0:
            return Symbol(self, indices[0], debt)
        return Symbol(self, self._record(Step(operation, indices)), debt)

    def settled(self, symbol: "Symbol") -> int:
        """The step that holds the symbol's value, with its debt of NaN paid."""
        owed = symbol.debt & ~self.origins[symbol.index]
        if not owed:
            return symbol.index
        zero = total = self.symbol(0.0).index
        for origin in _bits(owed):
            total = self._record(Step("fma", (zero, origin, total)))
        return self._record(Step("add", (symbol.index, total)))

    def program(self, outputs: Sequence["Symbol"]) -> tuple[Step, ...]:
        """The steps that the outputs need, renumbered, and then one `output` step for each."""
        ends = [self.settled(self.number(output)) for output in outputs]
        needed = set(ends)
        for index in reversed(range(len(self.steps))):
            if index in needed:
                needed.update(self.steps[index].operands)
        place = {index: k for k, index in enumerate(sorted(needed))}
        steps = [self.steps[index] for index in place] + [Step("output", (end,)) for end in ends]
        return tuple(Step(name, tuple(place[k] for k in on), detail) for name, on, detail in steps)

    def _record(self, step: Step) -> int:
        if step not in self._known:
            index = self._known[step] = len(self.steps)
            origins = 0
            if step.operation in _TRANSPARENT:
                for operand in step.operands:
                    origins |= self.origins[operand]
            elif step.operation != "constant" or step.detail in ("nan", "inf", "-inf"):
                origins = 1 << index
            self.steps.append(step)
            self.origins.append(origins)
        return self._known[step]


def _bits(mask: int) -> Iterator[int]:
    return (k for k in range(mask.bit_length()) if mask >> k & 1)


class Symbol(Operators):
    """Stands for one element of an array while a formula is traced."""

    __slots__ = ("debt", "graph", "index")

    def __init__(self, graph: Graph, index: int, debt: int = 0) -> None:
        self.graph, self.index, self.debt = graph, index, debt

    @property
    def boolean(self) -> bool:
        return self.graph.steps[self.index].operation in COMPARISONS + LOGIC

    @property
    def constant(self) -> float | None:
        step = self.graph.steps[self.index]
        return float(step.detail) if step.operation == "constant" else None

    def call(self, name: str, *operands: object) -> Any:
        if name not in self.graph.functions:
            raise Untraceable(f"numpy.{name} has no compiled form")
        return self.graph.functions[name](*map(self.graph.symbol, operands))

    def refuse(self, reason: str) -> NoReturn:
        raise Untraceable(reason)
