"""A sequence of compiled loops over one shape, run a block at a time on every thread.

The values that pass from loop to loop exist only for the block in hand, so they stay in the
processor's cache. And the threads run no Python between blocks, so they never wait for the
interpreter's lock. `kernels.runner` is the compiled half of this module.

A program's code is a list of whole numbers. Each step is the address of a loop, the count of its
operands, and a word for each of them: a multiple of 8, plus its kind.
"""

import ctypes
import math
import sys
from array import array
from collections.abc import Sequence
from functools import cache, partial
from typing import Any, NamedTuple, TypeAlias

from armillary.core.arrays import Array, Shape
from armillary.kernels import jit, threads
from armillary.kernels.lanes import LANES, address_of, aligned
from armillary.kernels.layout import Strides, rows_and_columns

Words: TypeAlias = "array[int]"

# The kinds of operand. The rest of the word is, in bytes:
TABLE = 0  # an address
NUMBER = 1  # a place among the program's numbers
STREAM = 2  # a place among its streams, each of which is an address and two strides
SLOT = 3  # a place among the thread's own slots
VALUE = 4  # a place in a list of words, which says at the last moment where the value is

GUARD = 0
"""In place of a loop: stop unless the step's input lies between its two numbers, or is NaN."""

# The words that the threads of one run share. The last are the blocks claimed of each one's part.
CODE, CODE_LENGTH, NUMBERS, STREAMS, VALUES, ROWS, COLUMNS, BLOCK, THREADS, MOST_BLOCKS = range(10)
BELL, TICKET, STOPPED, DONE, CLAIMED = range(10, 15)

FINISHED, MORE_TO_CLAIM, OTHERS_AT_WORK = range(3)

_BLOCK, _LEAST_BLOCK, _BLOCKS_A_THREAD = 512, 2 * LANES, 64
_HELPER_S = 1e-4  # the work that repays waking one more thread
_CLAIM_S = 5e-3  # the most that a thread takes on at once
_TURN_S = 0.05  # after which the caller returns to Python, where an interrupt can reach it

# A row's last block takes what is left over. The odd cache line keeps the slots out of each
# other's sets in the cache.
SLOT_LENGTH = _BLOCK + LANES + 8
_GAP = 2048  # between two threads' rooms, lest one core prefetch what the other is writing


class Call(NamedTuple):
    """A loop, and what it is given besides its inputs and outputs."""

    loop: int
    each_s: float
    numbers: Sequence[float] = ()
    tables: Sequence[Array] = ()
    work: int = 0
    """The vectors of working space that it needs."""


class Program:
    """The data that steps refer to, and the means to run steps on them."""

    def __init__(self, shape: Shape) -> None:
        self.shape, self.size = shape, math.prod(shape)
        self._rows, self._columns = rows_and_columns(shape)
        self._numbers, self._streams = array("d"), array("q")
        self._in_one_row = True
        self._work = self._widest = 0
        self._kept: list[object] = []

    def keep(self, owner: object) -> None:
        """Hold on to something whose address is in use."""
        self._kept.append(owner)

    def _number(self, number: float) -> int:
        self._numbers.append(number)
        return 8 * len(self._numbers) - 8 + NUMBER

    def _stream(self, data: Array, strides: Strides) -> int:
        self._kept.append(data)
        self._in_one_row &= strides[0] == strides[1] * self._columns
        self._streams.extend((address_of(data), *strides))
        return 8 * len(self._streams) - 24 + STREAM

    def _step(self, call: Call, operands: Sequence[int]) -> list[int]:
        """The code that calls a loop on these inputs and outputs."""
        loop, _, numbers, tables, work = call
        width = 1 + len(tables) + len(operands)
        code = [loop, width, 8 * len(self._numbers) + NUMBER, *map(address_of, tables), *operands]
        self._numbers.extend(numbers)
        self._kept.append(tables)
        if work > self._work or width > self._widest:
            self._work, self._widest = max(work, self._work), max(width, self._widest)
        return code

    def _run(self, code: Sequence[int], each_s: float, values: Words, slots: int) -> bool:
        """Run the code on every element. False if a guard stopped it."""
        count = threads.available(int(self.size * each_s / _HELPER_S))
        share = self.size // (count * _BLOCKS_A_THREAD) if count > 1 else _BLOCK
        block = min(max(share - share % LANES, _LEAST_BLOCK), _BLOCK)
        rows, columns = (1, self.size) if self._in_one_row else (self._rows, self._columns)
        block_s = min(block, columns) * each_s + 1e-7
        run = Run(self, code, values, (rows, columns, block, count, int(_CLAIM_S / block_s) + 1))
        own, *others = aligned(count, run.room + slots * SLOT_LENGTH + _GAP)
        helpers = []
        try:
            helpers = threads.start(partial(run.work, x, k) for k, x in enumerate(others, 1))
            while (state := run.work(own, quota=int(_TURN_S / block_s) + 1)) == MORE_TO_CLAIM:
                pass
        except BaseException:
            run.job[STOPPED] = 1
            threads.finish(helpers)
            raise
        threads.finish(helpers, wait=state == OTHERS_AT_WORK)
        run.owners = ()
        return not run.job[STOPPED]


class Run:
    """What the threads share. A helper that comes too late reads only `job`, and finds no work."""

    def __init__(
        self, program: Program, code: Sequence[int], values: Words, plan: Sequence[int]
    ) -> None:
        words = array("q", code)
        # An interrupted caller may be gone before its helpers have stopped.
        self.owners: tuple[object, ...] = program, words, values, *program._kept
        lists = (each.buffer_info()[0] for each in (program._numbers, program._streams, values))
        self.job = array("q", [*words.buffer_info(), *lists, *plan, *threads.bell_and_ticket()])
        self.job.extend([0] * (CLAIMED - STOPPED + self.job[THREADS]))
        self._work = LANES * program._work
        self.room = self._work + LANES * (program._widest // LANES + 1)

    def work(
        self, room: Array, thread: int = 0, *, quota: int = sys.maxsize, slots: int = 0
    ) -> int:
        """The room holds the loops' working space, their operands, and by default the slots."""
        start = address_of(room)
        places = start, start + 8 * self._work, slots or start + 8 * self.room
        state: int = _runner()(self.job.buffer_info()[0], *places, thread, quota)
        return state


@cache
def _runner() -> Any:
    """A call through ctypes releases the interpreter's lock."""
    address, whole = ctypes.c_void_p, ctypes.c_int64
    return ctypes.CFUNCTYPE(whole, *[address] * 4, whole, whole)(jit.runner())
