"""The compiled loop that runs a `kernels.program`. Only `kernels.jit` imports it, for numba.

Each thread has a part of the blocks, and then helps with the others' parts. It claims many blocks
at first and one at a time towards the end, so all finish together even if one is slow or late.
"""

import numpy as np
from numba import types

from armillary.kernels import program
from armillary.kernels.emit import any_lane, load, on_lanes
from armillary.kernels.lanes import LANES
from armillary.kernels.pointers import (
    DOUBLES,
    Pointer,
    add_atomically,
    call_loop,
    inline,
    peek,
    pointer_to,
)

# A thread that waits polls for about 3 ms before it sleeps. To be woken takes a tenth of a
# millisecond on a virtual machine, which a short job would feel.
_POLLS = 300_000

_outside = on_lanes(lambda x, low, high: ((x < low) | (x > high),))


def run(job: Pointer, work: Pointer, operands: Pointer, slots: int, thread: int, quota: int) -> int:
    """Thread 0 is the caller. A helper stays on after its work, in case another job follows."""
    threads, bell = job[program.THREADS], pointer_to(job[program.BELL], np.int64)
    if thread == 0 and threads > 1:
        bell[0] = max(bell[0], job[program.TICKET])
    columns, block = job[program.COLUMNS], job[program.BLOCK]
    in_a_row = (columns - LANES) // block + 1
    total = job[program.ROWS] * in_a_row
    for turn in range(threads):
        part = (thread + turn) % threads
        start, stop = total * part // threads, total * (part + 1) // threads
        while True:
            left = stop - start - peek(job, program.CLAIMED + part)
            count = min(max(left // (2 * threads), 1), job[program.MOST_BLOCKS])
            first = start + add_atomically(job, program.CLAIMED + part, count)
            if first >= stop:
                break
            count = min(count, stop - first)
            for number in range(first, first + count):
                if peek(job, program.STOPPED):
                    break
                row, nth = number // in_a_row, number % in_a_row
                length = block if nth < in_a_row - 1 else columns - nth * block
                if not _run_block(job, work, operands, slots, row, nth * block, length):
                    add_atomically(job, program.STOPPED, 1)
            add_atomically(job, program.DONE, count)
            quota -= count
            if quota <= 0:
                return program.MORE_TO_CLAIM
    if thread:
        _passes(bell, 0, job[program.TICKET], work)
    elif _passes(job, program.DONE, total - 1, work):
        return program.FINISHED
    return program.OTHERS_AT_WORK


@inline
def _passes(words: Pointer, index: int, value: int, work: Pointer) -> bool:
    for _ in range(_POLLS):
        if peek(words, index) > value:
            return True
        work[0] = np.sqrt(abs(work[0]) + 1)  # Some 10 ns that leave the core's other units free.
    return False


@inline
def _run_block(
    job: Pointer, work: Pointer, operands: Pointer, slots: int, row: int, column: int, count: int
) -> bool:
    code, at = pointer_to(job[program.CODE], np.int64), 0
    while at < job[program.CODE_LENGTH]:
        loop, width = code[at], code[at + 1]
        for k in range(width):
            word = code[at + 2 + k]
            if word % 8 == program.VALUE:
                word = pointer_to(job[program.VALUES], np.int64)[word // 8]
            kind, address = word % 8, word - word % 8
            if kind == program.SLOT:
                address += slots
            elif kind == program.NUMBER:
                address += job[program.NUMBERS]
            elif kind == program.STREAM:
                stream = pointer_to(job[program.STREAMS] + address, np.int64)
                address = stream[0] + row * stream[1] + column * stream[2]
            operands[k] = pointer_to(address, np.float64)
        if loop != program.GUARD:
            call_loop(loop, operands, count, work)
        else:
            limits, values = operands[0], operands[1]
            for start in range(0, count, LANES):
                x = load(values, min(start, count - LANES))
                if any_lane(_outside(x, limits[0], limits[1])[0]):
                    return False
        at += 2 + width
    return True


SIGNATURE = types.int64(
    types.CPointer(types.int64), DOUBLES, types.CPointer(DOUBLES), *[types.int64] * 3
)
