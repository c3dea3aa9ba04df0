"""Traced steps as vector instructions, for use inside numba's loops.

A compiler vectorises a long loop over many arrays only if it can prove that they do not overlap,
and often gives up without a word. Here every value is explicitly a vector of `LANES` numbers,
which LLVM maps on to the widest registers that the processor has. That is several registers to
a value, on purpose: their instructions are independent, and fill each other's waits.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from armillary.kernels.elementary import FUNCTIONS
from armillary.kernels.lanes import GATHERED, LANES
from armillary.kernels.trace import Graph, Step

_DOUBLE, _INT32, _INT64 = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
_INSTRUCTIONS = {
    "add": "fadd", "subtract": "fsub", "multiply": "fmul", "divide": "fdiv", "negative": "fneg",
    "and": "and_", "or": "or_", "xor": "xor", "select": "select",
}  # fmt: skip
_ORDERED = {"less": "<", "less_equal": "<=", "equal": "=="}
_LLVM_FUNCTIONS = ("fma", "fabs", "sqrt", "rint", "floor", "copysign")


class Lanes(types.Type):  # type: ignore[misc]
    """numba's name for a vector of `LANES` floats."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, LANES))


register_model(Lanes)(_LanesModel)


def _spread(builder: Any, value: Any, lanes: int) -> Any:
    """A vector as it is, or a scalar in every lane."""
    if isinstance(value.type, ir.VectorType):
        return value
    empty = ir.Constant(ir.VectorType(value.type, lanes), ir.Undefined)
    first = builder.insert_element(empty, value, _INT32(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_INT32, lanes), None))


def _call(builder: Any, name: str, operands: Sequence[Any]) -> Any:
    kind = ir.FunctionType(operands[0].type, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), operands)


def _instruction(builder: Any, operation: str, operands: Sequence[Any]) -> Any:
    """One step: on scalars if all its operands are scalars, otherwise on vectors."""
    lanes = max(getattr(operand.type, "count", 0) for operand in operands)
    if lanes:
        operands = [_spread(builder, operand, lanes) for operand in operands]
    kind = operands[0].type
    if operation in _INSTRUCTIONS:
        return getattr(builder, _INSTRUCTIONS[operation])(*operands)
    if operation in _ORDERED:
        return builder.fcmp_ordered(_ORDERED[operation], *operands)
    if operation == "not_equal":
        return builder.fcmp_unordered("!=", *operands)
    if operation in _LLVM_FUNCTIONS:
        suffix = f"v{lanes}{kind.element.intrinsic_name}" if lanes else kind.intrinsic_name
        return _call(builder, f"llvm.{operation}.{suffix}", operands)
    integers = ir.VectorType(_INT64, lanes) if lanes else _INT64
    if operation == "to_bits":
        return builder.sitofp(builder.bitcast(operands[0], integers), kind)
    if operation == "from_bits":
        return builder.bitcast(builder.fptosi(operands[0], integers), kind)
    if not lanes and operation == "fetch":
        address = builder.fptosi(operands[0], _INT64)
        return builder.load(builder.inttoptr(address, _DOUBLE.as_pointer()))
    if not lanes:
        return _call(builder, operation, operands)
    result = ir.Constant(kind, ir.Undefined)
    for lane in map(_INT32, range(lanes)):  # the rest take one number at a time
        scalars = [builder.extract_element(operand, lane) for operand in operands]
        result = builder.insert_element(result, _instruction(builder, operation, scalars), lane)
    return result


def _outputs(
    builder: Any, steps: Sequence[Step], inputs: Callable[[Any], Any], lanes: int, element: Any
) -> list[Any]:
    """Emit the steps. LLVM lifts those on scalars out of the loop around them."""
    values, outputs = [], []
    for operation, operands, detail in steps:
        if operation == "input":
            values.append(inputs(detail))
        elif operation == "constant":
            values.append(element(float(detail)))
        elif operation == "output":
            outputs.append(_spread(builder, values[operands[0]], lanes))
        else:
            values.append(_instruction(builder, operation, [values[k] for k in operands]))
    return outputs


def _vector_at(builder: Any, pointer: Any, index: Any, lanes: int) -> Any:
    vector = ir.VectorType(pointer.type.pointee, lanes)
    return builder.bitcast(builder.gep(pointer, [index]), vector.as_pointer())


def _load(_: Any, pointer: Any, index: Any) -> Any:
    """The lanes that start at an index."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.load(_vector_at(builder, values[0], values[1], LANES), align=1)

    return Lanes(pointer.dtype)(pointer, types.intp), generate


def _store(_: Any, pointer: Any, index: Any, value: Any) -> Any:
    """The converse of `load`, rounding or widening as need be. A scalar goes into every lane."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        target = _vector_at(builder, values[0], values[1], LANES)
        vector = _spread(builder, values[2], LANES)
        if vector.type != target.type.pointee:
            convert = builder.fpext if pointer.dtype == types.float64 else builder.fptrunc
            vector = convert(vector, target.type.pointee)
        builder.store(vector, target, align=4)
        return context.get_dummy_value()

    return types.none(pointer, types.intp, value), generate


def _any_lane(_: Any, lanes: Any) -> Any:
    """Whether any lane is not zero."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        truths = builder.fcmp_unordered("!=", values[0], values[0].type(None))
        bits = builder.bitcast(truths, ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(lanes), generate


def _gather(_: Any, table: Any, places: Any) -> Any:
    """`GATHERED` vectors: in each lane, the numbers that follow from that lane's place on.

    Short loads and a transposition are several times as fast as the processor's own gather.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        starts = (builder.load(builder.gep(values[1], [_INT32(lane)])) for lane in range(LANES))
        runs = [builder.load(_vector_at(builder, values[0], k, GATHERED), align=8) for k in starts]
        vectors = []
        groups = [_joined(builder, runs[k : k + 8]) for k in range(0, LANES, 8)]
        for k in range(GATHERED):
            picks = range(k, 8 * GATHERED, GATHERED)
            vectors.append(_joined(builder, [_picked(builder, g, g, picks) for g in groups]))
        return context.make_tuple(builder, signature.return_type, vectors)

    return types.UniTuple(Lanes(table.dtype), GATHERED)(table, places), generate


def _picked(builder: Any, first: Any, second: Any, lanes: range) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT32, len(lanes))(list(lanes)))


def _joined(builder: Any, vectors: list[Any]) -> Any:
    while len(vectors) > 1:
        both = range(2 * vectors[0].type.count)
        vectors = [
            _picked(builder, a, b, both) for a, b in zip(vectors[::2], vectors[1::2], strict=True)
        ]
    return vectors[0]


load, store, any_lane, gather = map(intrinsic, (_load, _store, _any_lane, _gather))


def _traced(formula: Callable[..., Any], inputs: int) -> tuple[Step, ...]:
    graph = Graph(FUNCTIONS)
    return graph.program([graph.symbol(x) for x in formula(*map(graph.input, range(inputs)))])


def on_lanes(formula: Callable[..., Any]) -> Any:
    """A formula that returns a tuple, for compiled loops to call on lanes and scalars.

    All its arguments have one precision, and the first is a vector.
    """

    def typed(_: Any, *arguments: Any) -> Any:
        steps = _traced(formula, len(arguments))

        def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
            values = cgutils.unpack_tuple(builder, packed[0])
            outputs = _outputs(builder, steps, values.__getitem__, LANES, values[0].type.element)
            return context.make_tuple(builder, signature.return_type, outputs)

        results = types.UniTuple(arguments[0], sum(step.operation == "output" for step in steps))
        return results(types.StarArgTuple.from_types(arguments)), generate

    return intrinsic(typed)


def one_of(names: Sequence[str]) -> Any:
    """`function(k, a, b, c)` is the kth of these NumPy functions, of the vectors that it takes."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        code, *operands = values
        cases, end = [builder.append_basic_block() for _ in names], builder.append_basic_block()
        switch, results = builder.switch(code, cases[0]), []
        for number, (name, case) in enumerate(zip(names, cases, strict=True)):
            switch.add_case(code.type(number), case)
            builder.position_at_end(case)
            arity = getattr(getattr(np, name), "nin", len(operands))
            steps = _traced(lambda *x, name=name: [x[0].call(name, *x)], arity)
            results += _outputs(builder, steps, operands.__getitem__, LANES, _DOUBLE)
            builder.branch(end)
        builder.position_at_end(end)
        result = builder.phi(operands[0].type)
        for value, case in zip(results, cases, strict=True):
            result.add_incoming(value, case)
        return result

    return intrinsic(lambda _, code, a, b, c: (a(types.int64, a, b, c), generate))


def over_block(steps: Sequence[Step]) -> Any:
    """A fused formula as the body of a loop of `kernels.loops`.

    Each input step has the number of its input, and whether that varies within a block.
    """
    # A long formula has parallel work enough of its own, and runs out of registers.
    lanes = LANES if len(steps) < 300 else LANES // 2
    sources = [step.detail for step in steps if step.operation == "input"]
    width = len(sources) + sum(step.operation == "output" for step in steps)

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        operands, count = values
        arrays = [builder.load(builder.gep(operands, [_INT64(1 + k)])) for k in range(width)]
        fixed = {k: builder.load(arrays[k], align=1) for k, varies in sources if not varies}
        last = builder.sub(count, _INT64(lanes))
        with cgutils.for_range_slice(builder, _INT64(0), count, _INT64(lanes)) as (column, _):
            column = builder.select(builder.icmp_signed("<", column, last), column, last)

            def read(source: tuple[int, bool]) -> Any:
                k, varies = source
                if not varies:
                    return fixed[k]
                return builder.load(_vector_at(builder, arrays[k], column, lanes), align=1)

            outputs = _outputs(builder, steps, read, lanes, _DOUBLE)
            for target, output in zip(arrays[len(sources) :], outputs, strict=True):
                builder.store(output, _vector_at(builder, target, column, lanes), align=8)
        return context.get_dummy_value()

    return intrinsic(lambda _, operands, count: (types.none(operands, types.int64), generate))
