"""The scale and the laziness of `jt`. The speed suite compares it with its rivals."""

import subprocess
import sys
from statistics import median

import pytest

from pnebench.generators import generate
from pnebench.solvers import solve
from pnebench.suite import solve_isolated

PEAK_MEMORY = """
import sys
from pathlib import Path
from pnebench.generators import generate
from pnebench.solvers import solve
game = generate("tree", players=int(sys.argv[1]), strategies=3, payoffs="planted")
assert solve(game, "jt").status == "equilibrium"
print(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


def best_seconds(game, *arguments, **options):
    return min(solve(game, *arguments, **options).seconds["total"] for _ in range(5))


def test_the_time_of_ten_times_the_players(benchmark):
    small, large = (generate("tree", players=n, strategies=3, payoffs="planted") for n in (10**5, 10**6))

    def in_turns():
        # In a fresh process each, as in a suite. In one process, only the small game would reuse its memory.
        rounds = [[solve_isolated(game, "jt") for game in (small, large)] for _ in range(3)]
        assert {answer.status for answers in rounds for answer in answers} == {"equilibrium"}
        return [median(answer.seconds["total"] for answer in column) for column in zip(*rounds, strict=True)]

    before, after = benchmark.pedantic(in_turns, rounds=1)
    benchmark.extra_info.update(small_seconds=before, large_seconds=after, growth=after / before)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
def test_a_million_players_fit_in_two_gigabytes(benchmark):
    def peak_bytes(players):
        return 1024 * int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, str(players)]))

    small, large = peak_bytes(10**5), benchmark.pedantic(peak_bytes, [10**6], rounds=1)
    benchmark.extra_info.update(small_bytes=small, large_bytes=large)
    assert large < min(2 * 10**9, 13 * small)


def test_the_first_thousand_equilibria_beside_counting(benchmark):
    game = generate("grid", players=500, width=10, payoffs="best-shot")
    assert solve(game, "jt", "count").count > 10**30
    counting = best_seconds(game, "jt", "count")
    listing = benchmark.pedantic(best_seconds, [game, "jt", "enumerate"], {"limit": 1000}, rounds=1)
    benchmark.extra_info.update(count_seconds=counting, enumerate_seconds=listing)
    assert len(set(solve(game, "jt", "enumerate", limit=1000).profiles)) == 1000
