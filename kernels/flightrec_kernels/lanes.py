"""A row of `LANES` floats, one for each aircraft, held in vector registers.

LLVM unrolls a short loop of fixed length before its vectoriser sees it, and Numba turns off the pass that would put
it together again. So these few operations are spelt out as vector instructions. The Python bodies are their
twins, and serve with the JIT off.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic, models, register_model

LANES = 16
CACHE_LINE = 64

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(table.data, _VECTOR.as_pointer()), [row])


def _minimum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_INDEX, len(order)), order))


@intrinsic
def _load(_: Any, table: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, arguments), align=8)

    return _lanes(table, row), emit


@intrinsic
def _store(_: Any, table: Any, row: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row_pointer(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(table, row, value), emit


@intrinsic
def _prefetch(_: Any, table: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.bitcast(_row_pointer(context, builder, signature, arguments), ir.IntType(8).as_pointer())
        kind = ir.FunctionType(ir.VoidType(), [first.type, _INDEX, _INDEX, _INDEX])
        function = builder.module.declare_intrinsic("llvm.prefetch", [first.type], kind)
        for offset in range(0, LANES * 8, CACHE_LINE):
            # For reading, into every level of cache, as data.
            builder.call(function, [builder.gep(first, [_INDEX(offset)]), _INDEX(0), _INDEX(3), _INDEX(1)])
        return context.get_dummy_value()

    return types.none(table, row), emit


@intrinsic
def _spread(_: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _shuffle(builder, builder.insert_element(_VECTOR(ir.Undefined), arguments[0], _INDEX(0)), [0] * LANES)

    return _lanes(types.float64), emit


@intrinsic
def _add(_: Any, left: Any, right: Any) -> Any:
    return _lanes(left, right), lambda context, builder, signature, arguments: builder.fadd(*arguments)


@intrinsic
def _lower(_: Any, left: Any, right: Any) -> Any:
    return _lanes(left, right), lambda context, builder, signature, arguments: _minimum(builder, *arguments)


@intrinsic
def _least(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = arguments[0]
        half = LANES // 2
        while half:
            halves = (_shuffle(builder, vector, list(range(first, first + half))) for first in (0, half))
            vector = _minimum(builder, *halves)
            half = half // 2
        return builder.extract_element(vector, _INDEX(0))

    return types.float64(value), emit


def _compiled_as(instructions: Callable[..., Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return lambda plain: plain if config.DISABLE_JIT else instructions  # type: ignore[attr-defined]


@_compiled_as(_load)
def load(table: np.ndarray, row: int) -> np.ndarray:
    """`table` is C-contiguous, with `LANES` columns."""
    return table[row].copy()


@_compiled_as(_store)
def store(table: np.ndarray, row: int, value: np.ndarray) -> None:
    table[row] = value


@_compiled_as(_prefetch)
def prefetch(table: np.ndarray, row: int) -> None:
    """A hint that the row will soon be loaded."""


@_compiled_as(_spread)
def spread(number: float) -> np.ndarray:
    return np.full(LANES, number)


@_compiled_as(_add)
def add(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return left + right


@_compiled_as(_lower)
def lower(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.minimum(left, right)


@_compiled_as(_least)
def least(value: np.ndarray) -> float:
    return value.min()
