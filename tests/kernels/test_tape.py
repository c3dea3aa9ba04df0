import gc
import signal
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from armillary.core.arrays import extremes, first_outside
from armillary.kernels import jit, program, threads
from armillary.kernels.deferred import OPERATIONS
from armillary.kernels.fuse import fused
from armillary.kernels.nodes import from_nodes
from armillary.kernels.tape import record
from armillary.time.days import mended


@pytest.fixture(autouse=True)
def compiled_on_three_threads(monkeypatch):
    monkeypatch.delenv("ARMILLARY_THREADS", raising=False)
    monkeypatch.setattr(threads, "_processors", lambda: 3)
    with jit.forced("compiled"):
        yield


def random(*shape, seed=0):
    return np.random.default_rng(seed).uniform(-1, 1, shape)


def recorded(function, *inputs, count=1, samples=None):
    """The outputs, or None if nothing came of the recording."""
    shape = np.broadcast_shapes(*map(np.shape, inputs))
    out = [np.full(shape, -7.0) for _ in range(count)]
    done = record(lambda tape: function(*(tape.given(x, samples) for x in inputs)), out)
    return out if done else None


@fused
def turned(x, y, angle):
    return x * np.cos(angle) - y * np.sin(angle), x * np.sin(angle) + y * np.cos(angle)


def chain(a, b):
    x, y = turned(a, b, a * b)
    for _ in range(5):  # so that slots are used again while `a` is still wanted
        x, y = turned(x + 1, y / 2, a)
    return x, y - b, a, x, 2.5


@pytest.mark.parametrize("name", OPERATIONS)
def test_each_operation_is_numpys(name):
    function, edges = getattr(np, name), [0.0, -0.0, 0.5, -1.5, np.inf, np.nan]
    grid = np.array(np.meshgrid(edges, edges, edges)).reshape(3, -1)
    arrays = np.hstack([grid, 9 * random(3, 99)])[: getattr(function, "nin", 3)]
    for inputs in (arrays, [arrays[0], *[0.5] * (len(arrays) - 1)]):
        if name in ("sin", "cos"):
            inputs = [np.where(np.isinf(inputs[0]), np.nan, inputs[0])]
        (found,) = recorded(lambda *x: [function(*x)], *inputs)
        with np.errstate(all="ignore"):
            rounding = 5e-16 * (name in ("sin", "cos", "exp"))  # 2 units in the last place
            assert_allclose(found, function(*inputs), rtol=rounding, atol=0)


@pytest.mark.parametrize(
    "shapes",
    [
        *[[(n,), (n,)] for n in (32, 33, 511, 543, 544, 545, 200_001)],
        [(700, 1), (45,)],
        [(3, 1), (40_000,)],
        [(9000, 3), ()],
        [(2, 5, 40), (40,)],
        [(99, 1), ()],
    ],
    ids=str,
)
def test_a_chain_gives_what_its_steps_give_one_by_one(shapes):
    a, b = (random(*shape, seed=k)[()] for k, shape in enumerate(shapes))
    with jit.forced("numpy"):
        expected = chain(a, b)
    for found, wanted in zip(recorded(chain, a, b, count=5), expected, strict=True):
        assert_allclose(found, np.broadcast_to(wanted, found.shape), rtol=0, atol=1e-14)


def test_the_number_of_threads_changes_no_bit(monkeypatch):
    a, b = random(2, 300_000)
    shared = recorded(chain, a, b, count=5)
    monkeypatch.setenv("ARMILLARY_THREADS", "1")
    assert_array_equal(shared, recorded(chain, a, b, count=5))


def test_a_result_is_freed_when_it_is_dropped_and_not_at_the_next_collection():
    gc.disable()
    try:
        result = weakref.ref(recorded(chain, *random(2, 300_000), count=5)[0])
        assert result() is None
    finally:
        gc.enable()


def test_callers_on_several_threads_do_not_mix_their_work():
    inputs = [random(2, 60_000, seed=k) for k in range(12)]
    alone = [recorded(chain, *pair, count=5) for pair in inputs]
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(lambda x: recorded(chain, *x, count=5), inputs)), alone)


@pytest.mark.parametrize("where", [0, 31, 50_000, 99_999])
@pytest.mark.parametrize(
    "ask", [lambda x: (x > 2).any(), extremes, lambda x: first_outside(x, -1.0, 1.0)]
)
def test_one_element_that_belies_a_guess_undoes_the_recording(ask, where):
    def work(x):
        ask(x)
        return [x + 1]

    x = random(100_000)
    x[7] = np.nan
    assert_array_equal(recorded(work, x, samples=(-1.0, 1.0))[0], x + 1)
    x[where] = 3
    assert recorded(work, x, samples=(-1.0, 1.0)) is None


def test_a_branch_that_a_sample_takes_is_recorded_for_the_elements_that_take_it():
    x = random(999)
    (found,) = recorded(lambda x: [mended(x, x > 0.5, np.sqrt, x)], x, samples=(-1.0, 1.0))
    assert_array_equal(found, np.where(x > 0.5, np.sqrt(abs(x)), x))


@pytest.mark.parametrize(
    "x",
    [random(4000), 1e4 * random(4000), np.repeat([-1e4, 0, 1e4], 999) * (1 - 1e-4 * random(2997))],
    ids=["dense", "scattered", "clusters"],
)
def test_nodes_serve_a_deferred_array_as_they_do_a_plain_one(x):
    asked = []

    def wave(x):
        asked.append(x.size)
        return (np.sin(x),)

    (found,) = recorded(lambda x: from_nodes(wave, x, 0.25, 10), x, samples=extremes(x))
    assert_allclose(found, np.sin(x), rtol=0, atol=3e-10)  # Lagrange's bound
    from_nodes(wave, x, 0.25, 10)
    assert asked[0] == asked[1]


@pytest.mark.parametrize(
    "work",
    [
        np.asarray,
        float,
        np.sum,
        np.cbrt,
        extremes,
        lambda x: x[1:],
        lambda x: x if x > 0 else -x,
        lambda x: np.arange(9.0)[x],
        lambda x: (x > 0) + (x > 0),
        lambda x: x + np.ones((2, 1, 1)),
        lambda x: x + np.ones((40, 1)),
        lambda x: [x := x + 1 for _ in range(5000)][-1],
    ],
)
def test_what_cannot_be_recorded_is_given_up(work):
    assert recorded(lambda x: [work(x)], random(40, 3)) is None


@pytest.mark.skipif(sys.platform == "win32", reason="a signal to a thread")
@pytest.mark.parametrize("error", [KeyboardInterrupt, TimeoutError])
def test_a_signal_reaches_the_caller_and_stops_every_thread(monkeypatch, error):
    out, caller = np.zeros(3_000_000), threading.get_ident()
    monkeypatch.setattr(program, "_TURN_S", 0.0)
    monkeypatch.setattr(program, "_CLAIM_S", 0.0)

    def long(tape):
        x = tape.given(np.ones(out.size))
        for _ in range(2000):
            x = np.sqrt(x)
        return [x]

    def interrupt():
        for _ in range(60_000):
            if out[:9999].any():
                signal.pthread_kill(caller, signal.SIGUSR1)
                break
            threading.Event().wait(0.001)

    def handler(*_):
        raise error

    before = signal.signal(signal.SIGUSR1, handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(error):
        record(long, [out])
    signal.signal(signal.SIGUSR1, before)
    done = out.sum()
    threading.Event().wait(0.05)
    assert 0 < done == out.sum() < out.size


def test_a_helper_that_outlasts_an_interrupted_caller_holds_its_arrays(monkeypatch):
    offered, out = [], [np.zeros(900_000)]

    def interrupted(works):
        offered.extend(works)
        raise KeyboardInterrupt

    monkeypatch.setattr(threads, "start", interrupted)
    with suppress(KeyboardInterrupt):
        record(lambda tape: chain(tape.given(np.ones(tape.shape)), 1.0)[:1], out)
    result = weakref.ref(out.pop())
    gc.collect()
    offered[0]()
    assert not result().any(), "it was told to stop"
