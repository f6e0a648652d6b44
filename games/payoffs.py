"""Exact payoffs.

A payoff array has one of four types: int8, int64, float64, or object (Python integers and fractions).
A whole float stands for that integer, and any other float for the decimal that Python prints for it.
That reading keeps the order of floats, so arrays of every type are compared as they are.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError

Payoffs = NDArray[Any]
Exact = int | Fraction

# Every integer up to this size is a float64.
FLOAT_INTEGERS = 2**53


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


def _as_objects(payoffs: Payoffs) -> Payoffs:
    if payoffs.dtype.kind != "f":
        return payoffs.astype(object)
    distinct, places = np.unique(payoffs, return_inverse=True)
    return np.array(list(map(exact, distinct.tolist())), dtype=object)[places]


def _small(integers: Payoffs) -> bool:
    return max(-int(integers.min(initial=0)), int(integers.max(initial=0))) <= FLOAT_INTEGERS


def _fits_float(number: Exact) -> bool:
    try:
        return exact(float(number)) == number
    except OverflowError:
        return False
