import threading
import time

import numpy as np
import pytest

from armillary.core.errors import InputError
from armillary.kernels import threads
from armillary.kernels.threads import each, thread_count


@pytest.fixture(autouse=True)
def two_processors(monkeypatch):
    monkeypatch.delenv("ARMILLARY_THREADS", raising=False)
    monkeypatch.setattr(threads, "_processors", lambda: 2)


def test_results_come_in_order():
    assert each(lambda k: k * k, range(100)) == [k * k for k in range(100)]
    assert each(abs, []) == []


def test_two_items_run_at_once_and_their_own_items_in_turn():
    meeting = threading.Barrier(2, timeout=30)

    def work(_):
        meeting.wait()
        return set(each(lambda _: threading.get_ident(), range(20))), np.geterr()["over"]

    with np.errstate(over="raise"):
        (first, one), (second, other) = each(work, range(2))
    assert len(first) == len(second) == 1
    assert first != second
    assert one == other == "raise"


@pytest.mark.parametrize(("cap", "count"), [("1", 1), (" 2 ", 2), ("64", 2), ("", 2)])
def test_the_variable_caps_the_threads(monkeypatch, cap, count):
    monkeypatch.setenv("ARMILLARY_THREADS", cap)
    assert thread_count() == count
    assert len(set(each(lambda _: time.sleep(0.001) or threading.get_ident(), range(9)))) <= count


@pytest.mark.parametrize("cap", ["0", "-1", "two", "1.5", "²"])
def test_a_bad_cap_is_named(monkeypatch, cap):
    monkeypatch.setenv("ARMILLARY_THREADS", cap)
    with pytest.raises(InputError, match=f"ARMILLARY_THREADS must be a whole number.*{cap}"):
        each(abs, range(2))


def test_the_first_items_error_is_raised_even_if_it_comes_late():
    def work(k):
        time.sleep(0.02 * (k == 0))
        raise ValueError(k)

    with pytest.raises(ValueError, match=r"^0$"):
        each(work, range(9))


def test_an_interrupt_abandons_the_items_not_begun():
    begun, caller = [], threading.get_ident()

    def work(k):
        begun.append(k)
        if threading.get_ident() == caller:
            raise KeyboardInterrupt
        time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt):
        each(work, range(1000))
    assert len(begun) < 500
