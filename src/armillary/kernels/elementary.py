"""NumPy's functions in terms of the primitive steps of `kernels.trace`.

A call to the C library handles one number at a time. So the functions that astronomy leans on
are written out here without a branch, for the vector units: reduce the argument to a short
interval, then sum a polynomial. They are good to about 2 units in the last place, and NaN goes
through. The rare ones are left to the C library.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from armillary.core.arrays import Real
from armillary.kernels.approximation import economised, fma, horner, sine_tail
from armillary.kernels.trace import Symbol

# π/2 as a sum of three doubles.
_HALF_PI = (math.pi / 2, 6.123233995736766e-17, -1.4973849048591698e-33)

_LN_2 = (math.log(2), 2.3190468138462996e-17)

_EXP = [1 / math.factorial(k) for k in range(2, 14)]
_SINE = sine_tail(3, math.pi / 4, 7)
_COSINE = sine_tail(4, math.pi / 4, 6)
_ARCTAN = economised(lambda k: (-1) ** k / (2 * k + 3), 0.25, 13)

C_LIBRARY = {
    "exp2": "exp2", "log": "log", "log2": "log2", "log10": "log10", "log1p": "log1p",
    "sinh": "sinh", "cosh": "cosh", "tanh": "tanh", "arcsinh": "asinh", "arccosh": "acosh",
    "arctanh": "atanh", "fmod": "fmod",
}  # fmt: skip


def sine_and_cosine(x: Real) -> tuple[Real, Real]:
    """Both at once; the graph drops the one that is not wanted, and shares what is repeated."""
    quarters = np.rint(x * (2 / math.pi))
    r = reduce(lambda rest, part: fma(quarters, -part, rest), _HALF_PI, x)
    # Past 1e15, where doubles are a good part of a radian apart, the reduction fails.
    r = np.where(abs(r) > 1, 0.0, r)
    square = r * r
    sine = fma(-r * square, horner(square, _SINE), r)
    cosine = fma(square, fma(square, horner(square, _COSINE), -0.5), 1.0)
    quadrant = fma(np.floor(quarters * 0.25), -4.0, quarters)
    odd = abs(quadrant - 2) == 1
    sine, cosine = np.where(odd, cosine, sine), np.where(odd, sine, cosine)
    return np.where(quadrant > 1, -sine, sine), np.where(abs(quadrant - 1.5) < 1, -cosine, cosine)


def _arctan2(y: Real, x: Real) -> Real:
    """Turn the point by 0°, 45° or 90°, to within arctan ½ of the x axis."""
    across, up = abs(x), abs(y)
    flat, steep = up <= 0.5 * across, across < 0.5 * up
    numerator = np.where(flat, up, np.where(steep, -across, up - across))
    denominator = np.where(flat, across, np.where(steep, up, up + across))
    z = numerator / np.where(denominator == 0, 1.0, denominator)
    rest = fma(-z * (z * z), horner(z * z, _ARCTAN), z)
    turned = np.where(flat, 0.0, np.where(steep, 1.0, 0.5))
    left = np.signbit(x)
    turned, rest = np.where(left, 2 - turned, turned), np.where(left, -rest, rest)
    return np.copysign(fma(turned, _HALF_PI[0], fma(turned, _HALF_PI[1], rest)), y)


def _cbrt(x: Symbol) -> Real:
    """A double's bits are nearly its logarithm, which gives y = |x|^(−1/3) to 4 %. With
    h = 1 − |x| y³, the binomial series of (1 − h)^(−1/3) and (1 − h)^(−2/3) do the rest."""
    tiny = abs(x) < 2.0**-900
    size = abs(x) * np.where(tiny, 2.0**300, 1.0)
    bits = fma(x.graph.apply("to_bits", size), -1 / 3, (4 / 3 * 1023 - 0.066) * 2.0**52)
    y: Real = x.graph.apply("from_bits", np.where(size > 0, bits, 0.0))
    h = fma(-size * y, y * y, 1.0)
    y = y * horner(h, (1, 1 / 3, 2 / 9, 14 / 81))
    root = size * y * y
    h = fma(-root, y, 1.0)
    root = fma(root * h, horner(h, (2 / 3, 5 / 9, 40 / 81)), root)
    return np.where(size == np.inf, x, np.copysign(root * np.where(tiny, 2.0**-100, 1.0), x))


def _exponential(x: Symbol, less: float) -> Real:
    """eˣ − less, as 2ᵏ eʳ. The power of 2 is two factors, which are never out of range."""
    within: Real = np.clip(x, -750.0, 710.0)
    k = np.rint(np.where(x == x, within, 0.0) * (1 / _LN_2[0]))
    r = reduce(lambda rest, part: fma(k, -part, rest), _LN_2, within)
    half = np.floor(0.5 * k)
    a, b = (x.graph.apply("from_bits", (n + 1023) * 2.0**52) for n in (half, k - half))
    return fma(a, fma(r * r, horner(r, _EXP), r), a - less / b if less else a) * b


def _remainder(x: Real, y: Real) -> Real:
    rest = fma(-np.floor(x / y), y, x)
    overshot = rest * np.copysign(1.0, y) < 0  # the quotient was rounded up to a whole number
    return np.where(overshot, rest + y, rest)


def _power(x: Symbol, exponent: Symbol) -> Real:
    n = exponent.constant
    if n is None or exponent.debt or not (0 < abs(n) <= 8 and (2 * n).is_integer()):
        return x.graph.apply("pow", x, exponent)
    factors = [x] * int(abs(n)) + ([] if n.is_integer() else [x.call("sqrt", x)])
    product = math.prod(factors[1:], start=factors[0])
    return product if n > 0 else 1 / product


def _where(condition: Symbol, a: Symbol, b: Symbol) -> Real:
    if a.boolean and b.boolean:
        return (condition & a) | (~condition & b)
    return condition.graph.apply("select", condition, a, b)


def _primitive(operation: str, on_booleans: str | None = None) -> Callable[..., Symbol]:
    def function(*operands: Symbol) -> Symbol:
        if on_booleans and all(operand.boolean for operand in operands):
            return operands[0].graph.apply(on_booleans, *operands)
        return operands[0].graph.apply(operation, *operands)

    return function


_PRIMITIVES = (
    "subtract", "divide", "negative", "fabs", "sqrt", "rint", "floor", "copysign",
    "less", "less_equal", "equal", "not_equal",
)  # fmt: skip

FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _primitive(name) for name in _PRIMITIVES},
    **{name: _primitive(c_name) for name, c_name in C_LIBRARY.items()},
    **{f"{kind}_{name}": _primitive(name)
       for kind in ("logical", "bitwise") for name in ("and", "or", "xor")},
    "add": _primitive("add", on_booleans="or"),
    "multiply": _primitive("multiply", on_booleans="and"),
    "absolute": _primitive("fabs"),
    "positive": lambda x: x,
    "greater": lambda a, b: b < a,
    "greater_equal": lambda a, b: b <= a,
    "logical_not": lambda x: x ^ True,
    "invert": lambda x: x ^ True,
    "isnan": lambda x: x != x,
    "isinf": lambda x: abs(x) == np.inf,
    "isfinite": lambda x: abs(x) < np.inf,
    "signbit": lambda x: np.copysign(1.0, x) < 0,
    "where": _where,
    "minimum": lambda a, b: np.where((a < b) | (a != a), a, b),
    "maximum": lambda a, b: np.where((a > b) | (a != a), a, b),
    "fmin": lambda a, b: np.where((a < b) | (b != b), a, b),
    "fmax": lambda a, b: np.where((a > b) | (b != b), a, b),
    "clip": lambda x, low, high: np.minimum(np.maximum(x, low), high),
    "sign": lambda x: np.where(x > 0, 1.0, np.where(x < 0, -1.0, x)),
    "ceil": lambda x: -np.floor(-x),
    "trunc": lambda x: np.copysign(np.floor(abs(x)), x),
    "round": lambda x: np.rint(x),
    "remainder": _remainder,
    "floor_divide": lambda x, y: np.rint((x - x % y) / y),
    "reciprocal": lambda x: 1 / x,
    "square": lambda x: x * x,
    "power": _power,
    "cbrt": _cbrt,
    "exp": lambda x: _exponential(x, 0.0),
    "expm1": lambda x: _exponential(x, 1.0),
    "hypot": lambda x, y: np.sqrt(fma(x, x, y * y)),  # for lengths from 1e-150 to 1e150
    "radians": lambda x: x * (math.pi / 180),
    "deg2rad": lambda x: x * (math.pi / 180),
    "degrees": lambda x: x * (180 / math.pi),
    "rad2deg": lambda x: x * (180 / math.pi),
    "sin": lambda x: sine_and_cosine(x)[0],
    "cos": lambda x: sine_and_cosine(x)[1],
    "tan": lambda x: np.divide(*sine_and_cosine(x)),
    "arctan2": _arctan2,
    "arctan": lambda x: np.arctan2(x, 1.0),
    "arcsin": lambda x: np.arctan2(x, np.sqrt(fma(-x, x, 1.0))),
    "arccos": lambda x: np.arctan2(np.sqrt(fma(-x, x, 1.0)), x),
}  # fmt: skip
