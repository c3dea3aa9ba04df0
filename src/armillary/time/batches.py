"""Many times at once, as the input of a recorded calculation: see `kernels.tape`."""

from collections.abc import Callable, Sequence

from armillary.core.arrays import Real
from armillary.kernels.lanes import aligned
from armillary.kernels.tape import Tape, is_large, record
from armillary.time.instant import Time


def deferred_time(t: Time, tape: Tape) -> Time:
    """The times, sampled where the first one's day begins and where the last one's ends."""
    jd1, jd2 = tape.given(t.jd1, t._midnights), tape.given(t.jd2, (0.0, 1.0))
    deferred = object.__new__(Time)
    vars(deferred).update(vars(t), jd1=jd1, jd2=jd2, shape=tape.shape)
    return deferred


def at_times(function: Callable[[Time], Sequence[Real]], t: Time, count: int) -> Sequence[Real]:
    """The `count` numbers that `function` gives, by one program if the times are many."""
    if is_large(size := t.jd1.size):
        out = list(aligned(count, size)[:, :size].reshape(count, *t.shape))
        if record(lambda tape: function(deferred_time(t, tape)), out):
            return out
    return function(t)
