"""The primes, their roots of unity, and the way back from residues to integers."""

from collections.abc import Sequence
from functools import cache
from itertools import count
from math import prod
from typing import NamedTuple

from .lanes import LANES, PRIME_BITS

# The least common multiple of 1 to 16. Every prime is 1 modulo this, and so has roots of unity of all those orders.
ROOT_ORDER = 720_720
MAX_PERIOD = 16
# Miller-Rabin with these bases is a proof below 3.8 × 10^18 (Jiang and Deng, 2014).
_BASES = (2, 3, 5, 7, 11, 13, 17, 19, 23)


class Field(NamedTuple):
    """The integers modulo `prime`, in which `root` has the order ROOT_ORDER."""

    prime: int
    root: int


def groups_for(bound: int) -> int:
    """How many groups of primes have a product above `bound`. Each group's is above 2^(LANES × PRIME_BITS - 1)."""
    return max(1, -(-bound.bit_length() // (LANES * PRIME_BITS - 1)))


def fields(groups: int) -> list[tuple[Field, ...]]:
    """The largest primes of their kind, LANES in a group."""
    found = [_group(2**PRIME_BITS)]
    while len(found) < groups:
        found.append(_group(found[-1][-1].prime))
    return found


class Remainders:
    """The Chinese remainder theorem for these primes."""

    def __init__(self, primes: Sequence[int]):
        self.modulus = modulus = prod(primes)
        self._units = [(rest := modulus // prime) * pow(rest % prime, -1, prime) for prime in primes]

    def integer(self, residues: Sequence[int]) -> int:
        """The least number from 0 that has these residues."""
        return sum(map(int.__mul__, self._units, residues)) % self.modulus


@cache
def _group(below: int) -> tuple[Field, ...]:
    candidates = filter(_is_prime, count((below - 2) // ROOT_ORDER * ROOT_ORDER + 1, -ROOT_ORDER))
    return tuple(_field(next(candidates)) for _ in range(LANES))


def _field(prime: int) -> Field:
    powers = (pow(base, (prime - 1) // ROOT_ORDER, prime) for base in count(2))
    factors = (2, 3, 5, 7, 11, 13)
    return Field(prime, next(root for root in powers if all(pow(root, ROOT_ORDER // q, prime) != 1 for q in factors)))


def _is_prime(number: int) -> bool:
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    for base in _BASES:
        power = pow(base, (number - 1) >> twos, number)
        if power != 1 and all(pow(power, 1 << step, number) != number - 1 for step in range(twos)):
            return False
    return True
