"""Four single-precision numbers in one SIMD register, for compiled code only.

A voxel's three velocities and its pressure are one row of an (n, 4) array. `get` reads such a row
as a quad, or an element of a flat array as a plain number, so one kernel serves flow and current.
Quads add, subtract, multiply and divide lane by lane. No index is checked.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

Vector = np.ndarray  # in single precision: a number for each node, or a quad

_FLOAT = ir.FloatType()
_VECTOR = ir.VectorType(_FLOAT, 4)
_LANES = [ir.Constant(ir.IntType(32), lane) for lane in range(4)]
_intrinsic: Any = intrinsic


class _Quad(types.Type):
    pass


_QUAD = _Quad("quad")


@register_model(_Quad)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Quad) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, values: list) -> ir.Value:
    array, index = signature.args[:2]
    data = context.make_array(array)(context, builder, values[0]).data
    if array.ndim == 2:
        data = builder.bitcast(
            data, ir.VectorType(context.get_data_type(array.dtype), 4).as_pointer()
        )
    return builder.gep(data, [context.cast(builder, values[1], index, types.intp)], inbounds=True)


def _pack(context: Any, builder: Any, kinds: list, values: list) -> ir.Value:
    vector = ir.Constant(_VECTOR, None)
    for place, kind, value in zip(_LANES, kinds, values, strict=True):
        vector = builder.insert_element(
            vector, context.cast(builder, value, kind, types.float32), place
        )
    return vector


@_intrinsic
def get(_: Any, array: Any, index: Any) -> Any:
    """`array[index]`, of a contiguous array. Bytes become floats."""

    def generate(context: Any, builder: Any, signature: Any, values: list) -> ir.Value:
        value = builder.load(_address(context, builder, signature, values), align=1)
        if array.dtype == types.uint8:
            return builder.uitofp(value, _VECTOR if array.ndim == 2 else _FLOAT)
        return value

    number = types.float32 if array.dtype == types.uint8 else array.dtype
    return (
        ((_QUAD if array.ndim == 2 else number)(array, index), generate)
        if array.layout == "C"
        else None
    )


@_intrinsic
def put(_: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[index] = value`, in single precision."""

    def generate(context: Any, builder: Any, signature: Any, values: list) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=1)

    return types.void(array, index, _QUAD if array.ndim == 2 else types.float32), generate


@_intrinsic
def quad(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Four numbers as a quad."""
    return _QUAD(a, b, c, d), lambda context, builder, signature, values: _pack(
        context, builder, signature.args, values
    )


@_intrinsic
def lane(_: Any, value: Any, index: Any) -> Any:
    """One number of a quad."""
    return types.float32(value, index), lambda _, builder, __, values: builder.extract_element(
        *values
    )


@_intrinsic
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes, in double precision."""

    def generate(context: Any, builder: Any, signature: Any, values: list) -> ir.Value:
        number = values[0]
        if value == _QUAD:
            a, b, c, d = (builder.extract_element(number, place) for place in _LANES)
            number = builder.fadd(builder.fadd(a, c), builder.fadd(b, d))
        return builder.fpext(number, ir.DoubleType())

    return types.float64(_QUAD if value == _QUAD else types.float32), generate


@_intrinsic
def where(_: Any, test: Any, value: Any) -> Any:
    """`value` in the lanes where `test` is positive, and 0 in the others."""

    def generate(context: Any, builder: Any, signature: Any, values: list) -> ir.Value:
        zero = values[0].type(None)
        return builder.select(builder.fcmp_ordered(">", values[0], zero), values[1], zero)

    kind = _QUAD if test == _QUAD else types.float32
    return kind(kind, kind), generate


def _define(instruction: str, *operators: Any) -> None:
    def generate(context: Any, builder: Any, signature: Any, values: list) -> ir.Value:
        vectors = [
            value if kind == _QUAD else _pack(context, builder, [kind] * 4, [value] * 4)
            for kind, value in zip(signature.args, values, strict=True)
        ]
        return getattr(builder, instruction)(*vectors, flags=["contract"])

    apply = _intrinsic(lambda _, a, b: (_QUAD(a, b), generate))
    for operation in operators:
        overload(operation)(lambda a, b: (lambda a, b: apply(a, b)) if _QUAD in (a, b) else None)


_define("fadd", operator.add, operator.iadd)
_define("fsub", operator.sub, operator.isub)
_define("fmul", operator.mul)
_define("fdiv", operator.truediv)
