"""Arithmetic modulo eight primes at once, for kernels. A row holds one residue for each prime, as a double.

The values are LLVM vectors, which become one register with AVX-512 and several narrower ones elsewhere.
Primes are below 2^49, and a reduced residue is an integer of either sign, at most 0.55 p in size. Nothing is
rounded: a fused multiply-add recovers the low half of each product, and 24 residues add up to less than 2^53.
"""

from collections.abc import Callable
from typing import Any, NewType, cast

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

from ....core.compiled import inlined

LANES = 8
PRIME_BITS = 49
MAX_TERMS = 24

Rows = NDArray[np.float64]
Row = NewType("Row", float)

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
# Adding this and taking it away again rounds to the nearest integer.
_ROUNDER = 1.5 * 2.0**52


class _RowType(types.Type):
    pass


_ROW = _RowType("pnebench.row")
register_model(_RowType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [values[1]], source_etype=_VECTOR)


def _load(_: Any, rows: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8, typ=_VECTOR)

    return _ROW(rows, types.int64), generate


def _store(_: Any, rows: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.none(rows, types.int64, _ROW), generate


def _filled(_: Any, value: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        vector = _VECTOR(None)
        for lane in range(LANES):
            vector = builder.insert_element(vector, values[0], ir.IntType(32)(lane))
        return vector

    return _ROW(types.float64), generate


def _is_zero(_: Any, value: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        differing = builder.bitcast(builder.fcmp_ordered("!=", values[0], _VECTOR(None)), ir.IntType(LANES))
        return builder.icmp_unsigned("==", differing, differing.type(0))

    return types.boolean(_ROW), generate


def _fused(_: Any, a: Any, b: Any, c: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.fma.v{LANES}f64"), values)

    return _ROW(_ROW, _ROW, _ROW), generate


def _instruction(name: str) -> Callable[[Row, Row], Row]:
    def typer(_: Any, a: Any, b: Any) -> Any:
        return _ROW(_ROW, _ROW), lambda _, builder, __, values: getattr(builder, name)(*values)

    return cast(Callable[[Row, Row], Row], intrinsic(typer))


load: Callable[[Rows, int], Row] = intrinsic(_load)
store: Callable[[Rows, int, Row], None] = intrinsic(_store)
filled: Callable[[float], Row] = intrinsic(_filled)
is_zero: Callable[[Row], bool] = intrinsic(_is_zero)
fused: Callable[[Row, Row, Row], Row] = intrinsic(_fused)
add, _subtract, _multiply = map(_instruction, ("fadd", "fsub", "fmul"))


@inlined
def reduced(value: Row, negated_primes: Row, inverses: Row) -> Row:
    """`value` less the nearest multiple of each prime."""
    quotient = _subtract(fused(value, inverses, filled(_ROUNDER)), filled(_ROUNDER))
    return fused(quotient, negated_primes, value)


@inlined
def product(a: Row, b: Row, negated_primes: Row, inverses: Row) -> Row:
    """The reduced product of two reduced rows."""
    high = _multiply(a, b)
    low = fused(a, b, _multiply(high, filled(-1.0)))
    return add(reduced(high, negated_primes, inverses), low)
