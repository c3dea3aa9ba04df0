"""An array that is not computed yet: what is done with it is recorded on a `kernels.tape`."""

from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from armillary.core.arrays import Array, Pending, Shape
from armillary.kernels.operators import Operators

if TYPE_CHECKING:
    from armillary.kernels.tape import Tape

PREDICATES = (
    "less", "less_equal", "greater", "greater_equal", "equal", "not_equal", "isnan", "isinf",
    "logical_and", "logical_or", "logical_not",
)  # fmt: skip
OPERATIONS = (
    "positive", "negative", "add", "subtract", "multiply", "divide", "absolute", "floor", "rint",
    "sqrt", "minimum", "maximum", "where", "sin", "cos", "exp", *PREDICATES,
)  # fmt: skip
"""The NumPy functions that need no loop of their own. Any others belong in a fused formula."""


class Unrecordable(TypeError):
    """The work needs an array's values, or a loop that is not compiled. It is done at once."""


class Deferred(Pending, Operators):
    """It is no `ndarray`, so that code which would read its values fails, and reads no rubbish."""

    __slots__ = ("boolean", "tape", "varies", "word")

    def __init__(self, tape: "Tape", word: int, varies: bool = True) -> None:
        self.tape, self.word, self.varies, self.boolean = tape, word, varies, False

    @property
    def shape(self) -> Shape:
        return self.tape.shape

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return self.tape.size

    def call(self, name: str, *operands: object) -> Any:
        if name in ("ndim", "shape", "size"):
            return getattr(self, name)
        if name == "broadcast_to" and operands[1] == self.shape:
            return self
        if name == "clip":
            return self.call("minimum", self.call("maximum", *operands[:2]), operands[2])
        return self.tape.operate(name, operands)

    def refuse(self, reason: str) -> NoReturn:
        raise Unrecordable(reason)

    def any(self) -> bool:
        return self.tape.anywhere(self)

    def extremes(self) -> tuple[float, float]:
        return self.tape.extremes(self)

    def demand(self, low: float, high: float) -> None:
        self.tape.guard(self, low, high)

    def computed(self) -> Array:
        """Its values, from a run of the steps that lead to it."""
        values = np.empty(self.shape)
        self.tape.run([self], [values])
        return values
