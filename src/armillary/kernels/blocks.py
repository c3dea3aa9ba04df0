"""An elementwise function of large arrays, with its checks, on every thread."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from armillary.core.arrays import Real
from armillary.core.tiles import Tile, tiles
from armillary.kernels import jit, lanes, threads
from armillary.kernels.tape import Tape, record

_BLOCK = 16_384  # NumPy's temporaries must stay in the cache.


def in_blocks(function: Callable[..., Real], *arguments: Any, saving_s: float) -> Real:
    """`function(*arguments)`, of which compiled code saves `saving_s` on each element.

    Only floats and plain arrays of one shape are cut up. Anything else is passed on whole.
    """
    others = (x for x in arguments if not isinstance(x, float))
    shapes = {x.shape if type(x) is np.ndarray and x.dtype.kind in "iuf" else () for x in others}
    out = np.empty(shapes.pop() if len(shapes) == 1 else ())
    if out.size <= _BLOCK:
        return function(*arguments)
    result = out.reshape(-1)
    inputs: list[Any] = [x if isinstance(x, float) else x.reshape(-1) for x in arguments]

    def on_tape(tape: Tape) -> Sequence[Real]:
        return [function(*(x if isinstance(x, float) else tape.given(x) for x in inputs))]

    def fill(part: Tile) -> None:
        result[part] = function(*(x if isinstance(x, float) else x[part] for x in inputs))

    lanes.keep_freed_memory()
    with jit.expect(out.size * saving_s):
        if not record(on_tape, [result]):
            threads.each(fill, tiles(result.shape, _BLOCK))
    return out
