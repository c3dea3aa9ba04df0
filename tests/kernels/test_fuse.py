from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from armillary.core.rotations import product, r1, r3, rotate
from armillary.kernels import jit
from armillary.kernels.elementary import C_LIBRARY, FUNCTIONS
from armillary.kernels.fuse import fused
from armillary.kernels.trace import Graph, Untraceable


def random(*shape, seed=0):
    return np.random.default_rng(seed).uniform(-1, 1, shape)


def ulps(found, expected):
    assert_array_equal(np.isnan(found), np.isnan(expected))
    return np.nanmax(abs(found - expected) / np.spacing(abs(expected)))


def operations(formula, inputs):
    graph = Graph(FUNCTIONS)
    outputs = formula(*map(graph.input, range(inputs)))
    return [step.operation for step in graph.program(outputs)]


@fused
def mixed(a, b, c):
    return a * b + c, a - 1, b / 3, 2.5, c > 0


@pytest.mark.parametrize(
    "shapes",
    [
        [(32,), (32,), (32,)],
        [(77,), (), (1,)],
        [(5, 1), (45,), (5, 45)],
        [(45, 1), (3,), ()],
        [(40, 1), (40, 1), ()],
        [(2, 1, 1), (3, 1), (33,)],
        [(0,), (), ()],
        [(), (), ()],
    ],
    ids=str,
)
def test_shapes_types_and_values_are_numpys(both_forms, shapes):
    inputs = [random(*shape, seed=k)[()] for k, shape in enumerate(shapes)]
    for expected, found in zip(*both_forms(lambda: mixed(*inputs)), strict=True):
        assert_array_equal(found, expected, strict=True)


@pytest.mark.parametrize(
    "array",
    [
        random(50, 3)[:, 1],
        random(50)[::-1],
        random(40, 50).T,
        random(40, 60)[::-2, 5:],
        random(50).astype(">f8"),
        np.arange(50),
        np.broadcast_to(0.5, (50,)),
        np.broadcast_to(random(50), (3, 50)),
    ],
    ids=["strided", "reversed", "transposed", "cut", "big-endian", "whole", "constant", "repeated"],
)
def test_any_layout_in_memory_is_read_rightly(both_forms, array):
    for expected, found in zip(*both_forms(lambda: mixed(array, array, array)), strict=True):
        assert_array_equal(found, expected)


@pytest.mark.parametrize(
    "shapes", [[(3_000_001,), ()], [(3001, 1), (1001,)], [(2, 1), (1_500_001,)]]
)
def test_a_batch_shared_between_threads_is_complete(both_forms, shapes):
    a, b = (random(*shape) for shape in shapes)
    plain, compiled = both_forms(lambda: mixed(a, b, 1.0)[0])
    assert np.array_equal(plain, compiled)


class Pair(NamedTuple):
    value: object
    valid: object


def test_nested_static_boolean_and_keyword_arguments(both_forms):
    @fused
    def formula(pair, function, *, twice, nothing=None):
        value = function(pair.value) * (2 if twice else 1) + mixed(pair.value, 2, 0)[0]
        return {"no": None}["no"], Pair(
            np.where(pair.valid, value, np.nan), ~pair.valid | (value > 1)
        )

    pair = Pair(random(40), random(40, seed=1) > 0)
    for function, twice in ((np.abs, True), (np.abs, False), (np.negative, True)):
        (_, plain), (nothing, compiled) = both_forms(
            lambda function=function, twice=twice: formula(pair, function, twice=twice)
        )
        assert nothing is None
        assert_array_equal(compiled.value, plain.value)
        assert_array_equal(compiled.valid, plain.valid, strict=True)


def test_exact_functions_equal_numpys_even_at_the_edges(both_forms):
    @fused
    def formula(x, y):
        unary = (np.sign, np.ceil, np.floor, np.trunc, np.rint, np.isnan, np.isfinite, np.signbit)
        binary = (np.minimum, np.maximum, np.fmin, np.fmax, np.copysign, np.greater_equal)
        logic = (x != y, x == y, (x > 0) + (y > 0), (x > 0) * (y > 0), 3.0 * (x <= y), x > 1)
        rest = (x % y, x // y, x**2, np.sqrt(x), np.clip(x, -1, 2), np.degrees(x), np.radians(x))
        return *(f(x) for f in unary), *(f(x, y) for f in binary), *logic, *rest

    edges = [0.0, -0.0, 1.0, -1.0, 0.1, 2.5, -3.5, -1e-20, 360.0, 1e-3, np.nan]
    x, y = (grid.ravel() for grid in np.meshgrid(edges, [*edges[:7], np.nan]))
    with np.errstate(all="ignore"):
        plain, compiled = both_forms(lambda: formula(x, np.where(y == 0, 7.0, y)))
    for expected, found in zip(plain, compiled, strict=True):
        assert_array_equal(found, expected, strict=True)


@fused
def elementary(x, y, u):
    return (
        np.sin(x), np.cos(x), np.arctan2(y, x), np.arctan(x), np.arcsin(u), np.arccos(u),
        np.cbrt(x), np.hypot(x, y), abs(x) ** -1.5, np.tan(x),
    )  # fmt: skip


def test_exponentials_are_good_to_a_few_units_from_underflow_to_overflow(both_forms):
    x = np.concatenate([745 * random(9999), 10 ** (-20 * abs(random(9999))) * random(9999, seed=1)])
    edges = np.tile([0.0, -800.0, 800.0, -np.inf, np.inf, np.nan], 6)
    formula = fused(lambda x: (np.exp(x), np.expm1(x)))
    with np.errstate(over="ignore"):
        assert_array_equal(*both_forms(lambda: formula(edges)))
    for expected, found in zip(*both_forms(lambda: formula(x[x < 709.7])), strict=True):
        assert ulps(found, expected) <= 3


def test_polynomial_forms_are_good_to_a_few_units_in_the_last_place(both_forms):
    x = random(50_000) * 10 ** (9 * random(50_000, seed=1))
    x[:2000] = np.arange(1, 2001) * (np.pi / 2)
    y = np.where(np.arange(len(x)) % 2, x * 3 * random(len(x), seed=2), x[::-1])
    u = np.sin(x[::-1])
    x[-1] = u[-1] = np.nan
    plain, compiled = both_forms(lambda: elementary(x, y, u))
    # Ours may be 2 units out, and NumPy's 1 more; a quotient or a power adds a rounding.
    for expected, found, allowed in zip(plain, compiled, [3] * 8 + [4] * 2, strict=True):
        assert ulps(found, expected) <= allowed


def test_angles_on_the_axes_and_roots_of_extremes(both_forms):
    x, y = (grid.ravel() for grid in np.meshgrid(*[[0.0, -0.0, 1.0, -1.0, 1e-310, 1e300]] * 2))
    with np.errstate(all="ignore"):
        plain, compiled = both_forms(lambda: elementary(x, y, x))
    for k in range(2, 7):
        assert ulps(compiled[k], plain[k]) <= 1
        assert_array_equal(np.signbit(compiled[k][abs(x) < 2]), np.signbit(plain[k][abs(x) < 2]))
    assert abs(compiled[0]).max() <= 1


def test_rare_functions_come_from_the_c_library(both_forms):
    @fused
    def formula(x):
        functions = [getattr(np, name) for name in C_LIBRARY]
        return *(f(*[x, 0.3][: f.nin]) for f in functions), x**x

    with np.errstate(invalid="ignore"):
        assert_allclose(*both_forms(lambda: formula(1 + random(40))), rtol=1e-15)


def test_a_nan_multiplied_by_zero_is_still_missing(both_forms):
    @fused
    def formula(angle, vector):
        turned = rotate(r3(angle), vector)
        return *turned, turned[2] > -9, 0 * angle

    angle, x, y, z = np.where(random(4, 64) > 0.7, np.nan, random(4, 64, seed=1))
    assert_allclose(*both_forms(lambda: formula(angle, (x, y, z))), atol=1e-15)


def test_zeros_ones_repeats_and_dead_code_cost_nothing():
    assert operations(lambda x, y: (np.sin(y), (x * 1 + 0) - 0 + 0 * x)[1:], 2) == [
        "input",
        "output",
    ]
    assert operations(lambda x, y: (x * y + y * x,), 2).count("multiply") == 1
    alone = operations(lambda a, b: (np.sin(a), np.cos(a), np.sin(b), np.cos(b)), 2)
    turned = operations(lambda a, b: sum(product(r1(a), r3(b)), ()), 2)
    assert turned.count("multiply") - alone.count("multiply") == 4


@pytest.mark.parametrize(
    "formula",
    [
        lambda x: x + x[0],
        lambda x: np.cumsum(x),
        lambda x: x * np.ones(2000),
        lambda x: np.asarray(x),
    ],
)
def test_an_untraceable_formula_runs_in_numpy(formula):
    x = random(2000)
    assert_array_equal(fused(formula)(x), formula(x))
    with jit.forced("compiled"), pytest.raises(Untraceable):
        fused(formula)(x)
