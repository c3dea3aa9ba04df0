"""Python's operators and NumPy's functions, for an object that stands in for an array."""

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np


def _operator(name: str, reflected: bool = False) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        return operands[0].call(name, *(operands[::-1] if reflected else operands))

    return method


def _both_ways(name: str) -> tuple[Callable[..., Any], Callable[..., Any]]:
    return _operator(name), _operator(name, reflected=True)


class Operators:
    """Turns each of them into `call`, and refuses whatever needs the values themselves."""

    __slots__ = ()

    def call(self, name: str, *operands: object) -> Any:
        """The NumPy function of that name."""
        raise NotImplementedError

    def refuse(self, reason: str) -> NoReturn:
        raise NotImplementedError

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: object, **more: Any) -> Any:
        if method != "__call__" or more:
            self.refuse(f"numpy.{ufunc.__name__} can only be called plainly")
        return self.call(ufunc.__name__, *operands)

    def __array_function__(self, function: Any, _: object, operands: Any, more: Any) -> Any:
        if more:
            self.refuse(f"numpy.{function.__name__} can only be called without keywords")
        return self.call(function.__name__, *operands)

    def __array__(self, *_: object, **__: object) -> Any:
        self.refuse("a compiled formula cannot make an array")

    def __bool__(self) -> bool:
        self.refuse("a compiled formula cannot branch on its data: use numpy.where")

    def __getitem__(self, index: object) -> Any:
        if not isinstance(index, tuple) or index:
            self.refuse("a compiled formula cannot index its data")
        return self

    __add__, __radd__ = _both_ways("add")
    __sub__, __rsub__ = _both_ways("subtract")
    __mul__, __rmul__ = _both_ways("multiply")
    __truediv__, __rtruediv__ = _both_ways("divide")
    __floordiv__, __rfloordiv__ = _both_ways("floor_divide")
    __mod__, __rmod__ = _both_ways("remainder")
    __pow__, __rpow__ = _both_ways("power")
    __and__, __rand__ = _both_ways("logical_and")
    __or__, __ror__ = _both_ways("logical_or")
    __xor__, __rxor__ = _both_ways("logical_xor")
    __lt__, __gt__ = _both_ways("less")
    __le__, __ge__ = _both_ways("less_equal")
    __eq__ = _operator("equal")
    __ne__ = _operator("not_equal")
    __neg__ = _operator("negative")
    __pos__ = _operator("positive")
    __abs__ = _operator("absolute")
    __invert__ = _operator("logical_not")
