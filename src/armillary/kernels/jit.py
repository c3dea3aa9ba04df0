"""When compiled code is worth loading.

Every core has a NumPy form and a compiled form, which agree to rounding. Loading numba takes a
good part of a second, and compiling a loop that is not yet in the cache takes as long again. So
each call on an array says what the compiled form would save, and a loop is loaded only once its
price is covered: by that call alone, by the work announced to `expect`, or several times over by
the calls so far. Scalars never come here.
"""

import math
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

LOAD_S = 0.6
COMPILE_S = 0.25

# Past calls only hint at more to come. Were they taken at face value, a call of middling size
# would load the compiler just as it ended, and take twice as long.
_HINDSIGHT = 1 / 3
# A loop is not compiled on the savings of others until its own reach this share of the price.
_OWN_SHARE = 0.05

Form = Literal["numpy", "compiled"]


@dataclass
class _Account:
    """What the process has to spend on loading. A race between threads only blurs an estimate."""

    accumulated_s: float = 0.0
    loaded: bool = False
    usable: bool = True
    forced: Form | None = None
    lock: threading.RLock = field(default_factory=threading.RLock)


class _Job(NamedTuple):
    """Work that is done in many calls, and judged as a whole before the first."""

    saving_s: float
    compile_s: float
    accumulated_before_s: float


_account = _Account()
_NO_JOB = _Job(0.0, 0.0, math.inf)
_job = ContextVar("job", default=_NO_JOB)

if hasattr(os, "register_at_fork"):
    # A child forked in the middle of a compilation would inherit locks that nobody releases.
    os.register_at_fork(
        before=_account.lock.acquire,
        after_in_parent=_account.lock.release,
        after_in_child=_account.lock.release,
    )


@contextmanager
def expect(saving_s: float, compile_s: float = COMPILE_S) -> Iterator[None]:
    """Announce what compiled code would save in the work within, and what compiling it all costs.

    Work that does not repay the price at its start does not repay it half way either, so what
    its own calls accumulate counts only afterwards. Within larger work, the larger counts.
    """
    outer = _job.get()
    token = _job.set(
        outer if outer.saving_s > saving_s else _Job(saving_s, compile_s, _hindsight_s())
    )
    try:
        yield
    finally:
        _job.reset(token)


def _hindsight_s() -> float:
    return min(_account.accumulated_s, _job.get().accumulated_before_s)


def within_reach(saving_s: float) -> bool:
    """Whether loading the compiler may pay by now. If not, this saving is noted as forgone."""
    job, funds_s = _job.get(), max(saving_s, _hindsight_s())
    if max(funds_s, job.saving_s) >= LOAD_S:
        runner_s = _RUNNER._unpaid_s()  # If that is not in the cache, nothing is.
        if not runner_s or max(funds_s, job.saving_s - job.compile_s) >= LOAD_S + runner_s:
            return True
    _account.accumulated_s += saving_s * _HINDSIGHT
    return False


@contextmanager
def forced(form: Form) -> Iterator[None]:
    """For tests: every batch in every thread takes this form, whatever it costs."""
    before, _account.forced = _account.forced, form
    try:
        yield
    finally:
        _account.forced = before


def insisting() -> bool:
    """Whether a test has asked for the compiled form."""
    return _account.forced == "compiled"


def in_use() -> bool:
    """Whether the compiler is there already, so that even small batches should ask for it."""
    return _account.loaded or insisting()


def may_record() -> bool:
    """Whether the work in hand has any prospect of running wholly in compiled loops."""
    return _account.forced != "numpy" and _account.usable and (in_use() or within_reach(0.0))


class Loop:
    """A function of `kernels.loops`, compiled when that pays.

    `steps` is a traced formula, for the loop that runs one. Compiling takes `compile_s`.
    """

    def __init__(
        self, name: str, steps: tuple[Any, ...] = (), compile_s: float = COMPILE_S
    ) -> None:
        self._name, self._steps, self._compile_s = name, steps, compile_s
        self._saved_s = 0.0
        self._compiled: Any = None
        self._address = 0

    def if_it_pays(self, saving_s: float) -> int:
        """The compiled loop's address, or 0 if the caller should use its NumPy form."""
        if _account.forced == "numpy":
            return 0
        self._saved_s += saving_s
        _account.accumulated_s += saving_s * _HINDSIGHT
        if not self._address and _account.usable:
            job, price_s = _job.get(), 0.0 if _account.loaded else LOAD_S
            funds_s = max(saving_s, job.saving_s, _hindsight_s())
            if funds_s >= price_s and (own_s := self._unpaid_s()):
                price_s += own_s + _RUNNER._unpaid_s()
                after_the_others_s = job.saving_s - max(job.compile_s - own_s, 0.0)
                funds_s = max(saving_s, after_the_others_s, _hindsight_s())
                funds_s = min(funds_s, self._saved_s / _OWN_SHARE)
            if funds_s >= price_s or insisting():
                self._load(price_s)
        return self._address

    def _unpaid_s(self) -> float:
        return 0.0 if self._address or (self._file and self._file.exists()) else self._compile_s

    @cached_property
    def _listing(self) -> str:
        return "\n".join([self._name, *(f"{k}: {step}" for k, step in enumerate(self._steps))])

    @cached_property
    def _file(self) -> Path | None:
        from armillary.kernels.cache import file_for

        return file_for(self._name, self._listing)

    def _load(self, price_s: float) -> None:
        with _account.lock:
            if self._address or not _numba_works():
                return
            from armillary.kernels import cache, loops

            if self is not _RUNNER:
                _RUNNER._load(0.0)
            function, signature = loops.definition(self._name, self._steps)
            self._compiled = cache.compile_loop(function, signature, self._file, self._listing)
            self._address = self._compiled.address
            _account.loaded = True
            _account.accumulated_s = max(_account.accumulated_s - price_s, 0.0)


_RUNNER = Loop("run", compile_s=0.7)


def runner() -> int:
    """The address of the loop that calls the others, which is loaded with the first of them."""
    return _RUNNER._address


def _numba_works() -> bool:
    try:
        import numba
    except (ImportError, OSError) as error:
        _account.usable = False
        warnings.warn(f"large batches will be slow: numba does not load ({error})", stacklevel=1)
    else:
        _account.usable = not numba.config.DISABLE_JIT
    return _account.usable
