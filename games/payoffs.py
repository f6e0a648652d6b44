"""Exact payoffs.

A payoff array has one of four types: int8, int64, float64, or object (Python integers and fractions).
A whole float stands for that integer, and any other float for the decimal that Python prints for it.
That reading keeps the order of floats, so arrays of every type are compared as they are.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.errors import InputError

Payoffs = NDArray[Any]
Exact = int | Fraction

# Every integer up to this size is a float64.
FLOAT_INTEGERS = 2**53
# Below this, the sum or difference of two integers is still an int64.
SAFE_INTEGERS = 2**62
PAYOFF_TYPES = tuple(map(np.dtype, (np.int8, np.int64, np.float64, object)))
# A decimal of up to 15 digits is what Python prints for the float nearest to it.
_DECIMAL_SCALES = [10**digits for digits in range(16)]
_MAX_SCALED_BITS = 2**33


def exact(value: object) -> Exact:
    """The number that a payoff stands for."""
    if type(value) is int:
        return value
    if isinstance(value, Fraction):
        above, below = value.numerator, value.denominator
        if below == 1:
            return int(above)
        # A fraction made from NumPy integers keeps them, and would overflow when compared.
        return value if type(above) is type(below) is int else Fraction(int(above), int(below))
    if isinstance(value, Integral | np.bool_):
        return int(value)
    if isinstance(value, float | np.floating) and np.isfinite(value):
        return int(value) if value.is_integer() else Fraction(repr(float(value)))
    if isinstance(value, Decimal) and value.is_finite():
        return exact(Fraction(value))
    raise InputError(f"the payoff {value!r} is not a finite number")


def payoff_array(values: Any) -> Payoffs:
    """A flat sequence of numbers as a payoff array, with no value changed."""
    # NumPy would round a list that mixes floats with large integers.
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    if array.dtype.kind == "f" and array.dtype.itemsize <= 8:
        if not np.isfinite(array).all():
            exact(array[~np.isfinite(array)][0].item())
        return array.astype(np.float64, copy=False)
    if array.dtype.kind == "f":
        raise InputError(f"payoffs of type {array.dtype} would be rounded; pass float64 or fractions")
    if array.dtype.kind not in "biu":
        numbers = [exact(value) for value in array.tolist()]
        array = np.array(numbers, dtype=object)
        if not all(isinstance(number, int) for number in numbers):
            return array
    low, high = int(array.min(initial=0)), int(array.max(initial=0))
    for dtype in (np.int8, np.int64):
        if np.iinfo(dtype).min <= low and high <= np.iinfo(dtype).max:
            return array.astype(dtype, copy=False)
    return array.astype(object)


def exact_table(table: ArrayLike, place: str) -> Payoffs:
    """A copy of `table`, in its own shape, as exact payoffs."""
    try:
        array = np.array(table) if hasattr(table, "__array__") else np.array(table, dtype=object)
        if array.ndim == 0 or array.size == 0:
            raise InputError("a table needs at least one strategy on each axis")
        if array.dtype == object and any(isinstance(item, list | tuple | np.ndarray) for item in array.ravel()):
            raise InputError("the rows of the table differ in length")
        return payoff_array(array.ravel()).reshape(array.shape)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def narrowest(payoffs: Payoffs) -> Payoffs:
    """The same numbers in the first of the four types that holds them all, so the type depends on the values alone."""
    if payoffs.dtype.kind == "f":
        whole = (payoffs == np.rint(payoffs)) & (payoffs >= -(2.0**63)) & (payoffs < 2.0**63)
        # Adding zero turns -0.0 into 0.0.
        return payoff_array(payoffs.astype(np.int64)) if whole.all() else payoffs + 0.0
    payoffs = payoff_array(payoffs)
    if payoffs.dtype == object and all(map(_fits_float, payoffs)):
        return payoffs.astype(np.float64)
    return payoffs


def join_payoffs(parts: Sequence[Payoffs]) -> Payoffs:
    """Flat payoff arrays of any types, end to end, with no value changed."""
    kinds = {part.dtype.kind for part in parts}
    integers = (part for part in parts if part.dtype.kind == "i")
    if "O" in kinds or ("f" in kinds and not all(map(_small, integers))):
        return np.concatenate([_as_objects(part) for part in parts])
    return np.concatenate(parts) if parts else np.empty(0, dtype=np.int8)


def as_type(payoffs: Payoffs, dtype: np.dtype[Any]) -> Payoffs | None:
    """Payoffs in their narrowest type as that type or a later one. None if it cannot hold them."""
    if payoffs.dtype == dtype:
        return payoffs
    if PAYOFF_TYPES.index(dtype) < PAYOFF_TYPES.index(payoffs.dtype):
        return None
    if dtype.kind == "O":
        return _as_objects(payoffs)
    if dtype.kind == "f" and not _small(payoffs) and not all(map(_fits_float, np.unique(payoffs).tolist())):
        return None
    return payoffs.astype(dtype)


def as_integers(payoffs: Payoffs) -> tuple[Payoffs, int]:
    """Flat payoffs as integers over one denominator, and that denominator."""
    if payoffs.dtype.kind == "i":
        return payoffs, 1
    if payoffs.dtype.kind != "f":
        return _over_common_denominator(payoffs.tolist(), len(payoffs))
    largest = float(np.abs(payoffs).max(initial=0))
    for scale in _DECIMAL_SCALES:
        if largest * scale >= _DECIMAL_SCALES[-1]:
            break
        scaled = np.rint(payoffs * scale)
        if (scaled / scale == payoffs).all():
            return scaled.astype(np.int64), scale
    distinct, places = np.unique(payoffs, return_inverse=True)
    integers, denominator = _over_common_denominator(list(map(exact, distinct.tolist())), len(payoffs))
    return integers[places], denominator


def _over_common_denominator(numbers: list[Exact], copies: int) -> tuple[Payoffs, int]:
    scale = 1
    for denominator in {number.denominator for number in numbers}:
        scale = math.lcm(scale, denominator)
        if scale > SAFE_INTEGERS and scale.bit_length() * copies > _MAX_SCALED_BITS:
            raise InputError(f"{copies:,} payoffs have a common denominator of over {scale.bit_length():,} bits")
    return payoff_array([number.numerator * (scale // number.denominator) for number in numbers]), scale


def from_integers(integers: Payoffs, denominator: int) -> Payoffs:
    """Flat integers, divided by `denominator`, in their narrowest type."""
    if denominator == 1:
        return narrowest(integers)
    # A short decimal is what the nearest float stands for, and that float is the quotient.
    for scale in _DECIMAL_SCALES:
        if scale % denominator == 0 and _magnitude(integers) * (scale // denominator) < _DECIMAL_SCALES[-1]:
            return narrowest(integers.astype(np.float64) / denominator)
    distinct, places = np.unique(integers, return_inverse=True)
    return narrowest(np.array([Fraction(value, denominator) for value in distinct.tolist()], dtype=object))[places]


def summable(integers: Payoffs, count: int) -> Payoffs:
    """The integers as int64 if any `count` of them add up safely, and as Python integers otherwise."""
    return integers.astype(np.int64 if _magnitude(integers) * int(count) < SAFE_INTEGERS else object, copy=False)


def _magnitude(integers: Payoffs) -> int:
    return max(-int(integers.min(initial=0)), int(integers.max(initial=0)))


def _as_objects(payoffs: Payoffs) -> Payoffs:
    if payoffs.dtype.kind != "f":
        return payoffs.astype(object)
    distinct, places = np.unique(payoffs, return_inverse=True)
    return np.array(list(map(exact, distinct.tolist())), dtype=object)[places]


def _small(integers: Payoffs) -> bool:
    return _magnitude(integers) <= FLOAT_INTEGERS


def _fits_float(number: Exact) -> bool:
    try:
        return exact(float(number)) == number
    except OverflowError:
        return False
