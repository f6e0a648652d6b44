"""What Ganak needs beyond the contract."""

import sys

import pytest
from rival_games import indifferent, needs

from pnebench.solvers import solve


@needs("pyganak")
@pytest.mark.parametrize("time_limit", [None, 60])
def test_ganak_counts_past_4300_digits(time_limit):
    limit = sys.get_int_max_str_digits()
    assert solve(indifferent([2] * 15_000), "ganak", "count", time_limit=time_limit).count == 2**15_000
    assert sys.get_int_max_str_digits() == limit
