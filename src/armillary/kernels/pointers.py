"""What numba's loops need to work on bare addresses, and to share counters between threads."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, register_jitable

F = TypeVar("F", bound=Callable[..., Any])

Pointer: TypeAlias = Any

DOUBLES = types.CPointer(types.float64)


def inline(function: F) -> F:
    """Let compiled loops call this function, as if it were written out in them."""
    register_jitable(_nrt=False, forceinline=True)(function)
    return function


def _pointer_to(_: Any, address: Any, kind: Any) -> Any:
    """An address, or a pointer to something else, as a pointer to this NumPy type."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        convert = builder.bitcast if isinstance(address, types.CPointer) else builder.inttoptr
        return convert(values[0], context.get_value_type(signature.return_type))

    return types.CPointer(kind.instance_type)(address, kind), generate


def _advanced(_: Any, pointer: Any, count: Any) -> Any:
    """The pointer, so many elements further on."""
    return pointer(pointer, types.intp), lambda _, builder, __, on: builder.gep(on[0], [on[1]])


def _peek(_: Any, words: Any, index: Any) -> Any:
    """A word that other threads change, and with it all that they wrote before."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.load_atomic(builder.gep(values[0], [values[1]]), "acquire", 8)

    return types.int64(words, types.intp), generate


def _add_atomically(_: Any, words: Any, index: Any, amount: Any) -> Any:
    """Add to such a word, and give what it was."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.atomic_rmw("add", builder.gep(values[0], [values[1]]), values[2], "acq_rel")

    return types.int64(words, types.intp, types.int64), generate


def _call_loop(_: Any, address: Any, operands: Any, count: Any, work: Any) -> Any:
    """Call the function of `kernels.loops` that was compiled to this address."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in values[1:]])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])
        return context.get_dummy_value()

    return types.none(types.int64, operands, types.int64, work), generate


pointer_to, advanced, call_loop = map(intrinsic, (_pointer_to, _advanced, _call_loop))
peek, add_atomically = intrinsic(_peek), intrinsic(_add_atomically)
