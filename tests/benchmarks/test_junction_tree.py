"""The speed and the scale of `jt`. Each test records its figures, and asserts only that the answers are right."""

import subprocess
import sys
from statistics import median

import pytest
from algebra import parity_count

from pnebench.generators import generate
from pnebench.solvers import solve
from pnebench.suite import solve_isolated

PEAK_MEMORY = """
import sys
from pathlib import Path
from pnebench.generators import generate
from pnebench.solvers import solve
game = generate(sys.argv[1], players=int(sys.argv[2]), strategies=3, payoffs="planted")
assert solve(game, "jt").status == "equilibrium"
print(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""
PLANTED = {
    "tree": ("tree", {"players": 50_000}),
    "6x200": ("grid", {"players": 1200, "width": 6}),
    "9x50": ("grid", {"players": 450, "width": 9}),
    "log-treewidth": ("log-treewidth", {"players": 4096}),
}


def fresh_seconds(game, spec="jt", exists=True):
    """In a fresh process, as in a suite, so that page faults count."""
    answer = solve_isolated(game, spec, time_limit=120)
    assert answer.status == ("equilibrium" if exists else "none")
    return answer.seconds["total"]


def best_seconds(game, *arguments, **options):
    return min(solve(game, *arguments, **options).seconds["total"] for _ in range(5))


@pytest.mark.parametrize("name", PLANTED)
def test_one_planted_equilibrium_beside_static_search(benchmark, name):
    family, options = PLANTED[name]
    games = [generate(family, payoffs="planted", strategies=3, seed=seed, **options) for seed in range(3)]
    ours = benchmark.pedantic(lambda: median(map(fresh_seconds, games)), rounds=1)
    rival = median(fresh_seconds(game, "sat:search=static") for game in games)
    benchmark.extra_info.update(jt_seconds=ours, static_seconds=rival, lead=rival / ours)


def test_a_parity_grid_where_every_row_survives(benchmark):
    games = [generate("grid", players=450, width=9, strategies=3, payoffs="parity", seed=seed) for seed in range(3)]
    cases = [(game, "jt", parity_count(game) > 0) for game in games]
    seconds = benchmark.pedantic(lambda: median(fresh_seconds(*case) for case in cases), rounds=1)
    benchmark.extra_info.update(jt_seconds=seconds)


@pytest.mark.parametrize("family", ["tree", "grid"])
def test_the_time_of_ten_times_the_players(benchmark, family):
    games = [generate(family, players=n, strategies=3, payoffs="planted") for n in (10**5, 10**6)]

    def in_turns():
        return map(median, zip(*([*map(fresh_seconds, games)] for _ in range(3)), strict=True))

    before, after = benchmark.pedantic(in_turns, rounds=1)
    benchmark.extra_info.update(small_seconds=before, large_seconds=after, growth=after / before)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
@pytest.mark.parametrize("family", ["tree", "grid"])
def test_the_memory_of_a_million_players(benchmark, family):
    def peak_bytes(players):
        return 1024 * int(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, family, str(players)]))

    small, large = peak_bytes(10**5), benchmark.pedantic(peak_bytes, [10**6], rounds=1)
    benchmark.extra_info.update(small_bytes=small, large_bytes=large)


def test_the_first_thousand_equilibria_beside_counting(benchmark):
    game = generate("grid", players=500, width=10, payoffs="best-shot")
    assert solve(game, "jt", "count").count > 10**30
    assert len(set(solve(game, "jt", "enumerate", limit=1000).profiles)) == 1000
    counting = best_seconds(game, "jt", "count")
    listing = benchmark.pedantic(best_seconds, [game, "jt", "enumerate"], {"limit": 1000}, rounds=1)
    benchmark.extra_info.update(count_seconds=counting, enumerate_seconds=listing)
