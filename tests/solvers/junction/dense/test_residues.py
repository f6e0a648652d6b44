import random
from math import prod

import numpy as np

from pnebench.core.compiled import lean_kernel
from pnebench.solvers.junction.dense.lanes import LANES, MAX_TERMS, PRIME_BITS, load, product, store
from pnebench.solvers.junction.dense.residues import ROOT_ORDER, Remainders, _is_prime, fields, groups_for


def test_the_test_for_primes_agrees_with_division_and_sees_through_strong_pseudoprimes():
    assert all(_is_prime(n) == all(n % d for d in range(2, int(n**0.5) + 1)) for n in range(25, 3000, 2))
    # The least strong pseudoprimes to the first 4, 5, 6 and 8 prime bases (OEIS A014233).
    assert not any(map(_is_prime, [3215031751, 2152302898747, 3474749660383, 341550071728321]))


def test_the_primes_differ_and_their_roots_have_every_order_up_to_16():
    found = [field for group in fields(3) for field in group]
    assert len({field.prime for field in found}) == 3 * LANES
    for prime, root in found:
        assert prime < 2**PRIME_BITS
        for order in range(2, 17):
            assert len({pow(root, ROOT_ORDER // order * step, prime) for step in range(order + 1)}) == order


def test_a_bound_gets_enough_primes_and_is_recovered_from_its_residues():
    for bound in (2**bits - 1 for bits in (0, 1, 391, 392, 393, 782, 783, 784)):
        primes = [field.prime for group in fields(groups_for(bound)) for field in group]
        assert bound < prod(primes)
        assert Remainders(primes).integer([bound % prime for prime in primes]) == bound


@lean_kernel
def multiply(moduli, a, b, out):
    for row in range(len(a)):
        store(out, row, product(load(a, row), load(b, row), load(moduli, 0), load(moduli, 1)))


def test_products_are_exact_and_small_enough_to_be_added_up():
    rng, primes = random.Random(0), [field.prime for field in fields(1)[0]]
    shares = [lambda: rng.uniform(-0.55, 0.55), lambda: rng.choice([-1, 1]) * (0.55 - rng.random() * 1e-9)]
    a, b = np.array([[[int(shares[row % 2]() * p) for p in primes] for row in range(500)] for _ in "ab"], dtype=object)
    out = np.empty(a.shape)
    multiply(np.array([[-p for p in primes], [1 / p for p in primes]]), a.astype(float), b.astype(float), out)
    assert not ((out.astype(np.int64).astype(object) - a * b) % primes).any()
    assert (np.abs(out) <= 0.55 * np.array(primes)).all()
    assert MAX_TERMS * 0.55 * max(primes) < 2**53
