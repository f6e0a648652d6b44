"""Made-up results with known growth rates, in the shape that the suite stores."""

import itertools
import math

import numpy as np
import pandas as pd

# Seconds for 100 players at width 0, and the factor for each unit of width.
SPEEDS = {
    "jt": (1e-4, 3.0),
    "cpsat": (3e-2, 1.6),
    "sat": (4e-3, 1.7),
    "sat:backend=kissat404,encoding=log": (6e-3, 1.65),
    "jt:tree=lift": (1e-4, 5.0),
    "brute": (1e-1, 3.0),
    "ganak": (2e-2, 2.2),
    "toulbar2": (5e-3, 3.5),
    "mcmc": (1e-2, 2.5),
    "anneal": (5e-3, 2.4),
    "bp": (2e-3, 2.0),
    "sp": (8e-3, 2.1),
}
HEURISTICS = ("mcmc", "anneal", "bp", "sp")


def run(solver="jt", seconds=1.0, status="equilibrium", **columns):
    """One row, of a planted grid unless `columns` says otherwise."""
    row = {"family": "grid", "payoffs": "planted", "players": 100, "width": 2, "seed": 0, "task": "exists"}
    row |= {"time_limit": 10.0} | columns
    parts = [row.get(name) for name in ("family", "payoffs", "players", "strategies", "width", "parameters", "seed")]
    name = "-".join(str(part) for part in parts if part not in (None, ""))
    return {"instance": name, "solver": solver, "status": status, "seconds": seconds} | row


def sweep(solvers, *, players=(240,), widths=(2, 4, 6, 8), parameters=("",), seeds=3, **columns):
    """Rows with every optional column. `widths` may be a function of the players and the seed."""
    generator = np.random.default_rng(0)
    rows = []
    for size, options, seed in itertools.product(players, parameters, range(seeds)):
        for width in [widths(size, seed)] if callable(widths) else widths:
            game = {"players": size, "width": width, "parameters": options, "seed": seed, "strategies": 3} | columns
            exists = game.get("payoffs", "planted") == "planted" or generator.random() < 0.6
            rows += [_timed_run(solver, game, exists, generator) for solver in solvers]
    return rows


def _timed_run(solver, game, exists, generator):
    start, factor = SPEEDS.get(solver, (1e-2, 2.0))
    width = game["width"]
    factor *= 2 if game.get("payoffs") == "parity" and not solver.startswith("jt") else 1
    seconds = start * game["players"] / 100 * factor**width * generator.lognormal(0, 0.3)
    status = "timeout" if seconds > 10 else "equilibrium" if exists else "unknown" if solver in HEURISTICS else "none"
    seconds = min(seconds, 10.02)
    costs = {"seconds_masks": 0.05 * seconds, "seconds_search": 0.5 * seconds}
    if solver.startswith("jt"):
        rows = game["players"] * 2.5**width
        costs |= {"seconds_decompose": 0.4 * seconds, "table_rows": rows, "peak_rows": rows / 50}
        costs |= {"rows_joined": 4 * rows, "dense_log10": math.log10(game["players"] * 3.0 ** (2 * width + 1))}
    else:
        costs |= {"seconds_encode": 0.15 * seconds, "seconds_load": 0.25 * seconds}
    widths = {
        "treewidth_upper": width,
        "primal_treewidth_upper": 2 * width + 1,
        "hypertree_width_upper": width // 2 + 1,
    }
    checks = {"confirmed": "verifier" if status in ("equilibrium", "none") else None, "memory_limit": 2**31}
    return run(solver, seconds, status, peak_memory=1e8 + 5e7 * seconds, **game, **costs, **widths, **checks)


def noisy_sweeps(laws, widths, *, sweeps=1, seeds=5, noise=0.3):
    """Independent sweeps, in which each solver's median seconds are its law of the width. The limit is 10 s."""
    generator = np.random.default_rng(0)
    rows = []
    for number, width, seed in itertools.product(range(sweeps), widths, range(seeds)):
        hardness = generator.lognormal(0, noise)
        for solver, law in laws.items():
            seconds = law(width) * hardness * generator.lognormal(0, noise)
            outcome = (seconds, "equilibrium") if seconds < 10 else (10, "timeout")
            rows.append(run(solver, *outcome, width=width, seed=seed, parameters=f"copy=no{number}"))
    return pd.DataFrame(rows)


def every_section(solver, name):
    """Few rows with something for every figure and table. The first sweep is called `name`, and has `solver`."""
    rows = sweep(["jt", "sat", solver], widths=[2, 6, 10, 12], seeds=2, sweep=name)
    rows += sweep(["jt", "sat"], players=[100, 300, 900], widths=[1, 9], seeds=1, family="bounded-treewidth")
    rows += sweep(["jt", "auto"], parameters=["density=0.2", "density=0.4"], widths=[3], seeds=1, payoffs="ties")
    for width, (task, welfare) in itertools.product((2, 3), [("best", "150"), ("worst", "-7/2")]):
        rows.append(run(task=task, width=width, welfare=welfare, bound=welfare, treewidth_upper=width + 1))
    rows.append(run("sat", 9.9, "unknown", task="best", welfare="140", bound="160"))
    rows += [run(family="file", payoffs="", instance=f"{width}\x07.nfg", width=width) for width in (1, 4)]
    rows += [run(solver, 1, "wrong", message="a lie", seed=9), run(status="none", seed=8)]
    frame = pd.DataFrame(rows)
    return frame.assign(treewidth_upper=frame["treewidth_upper"] + (frame["width"] == 12))


def standard_shape(seeds=3):
    """Twenty sweeps of every kind, with different sets of solvers."""
    exact, counters = ["jt", "cpsat", "sat"], ["jt", "ganak", "cpsat"]
    rows = sweep(list(SPEEDS), players=[24], widths=[1, 2, 3, 4], seeds=seeds, sweep="every solver")
    for family, payoffs in itertools.product(["grid", "bounded-treewidth"], ["planted", "parity", "random"]):
        solvers = [*exact, "toulbar2", "anneal", "bp"] if payoffs == "planted" else exact
        rows += sweep(solvers, widths=[2, 4, 6, 8, 10, 12], seeds=seeds, family=family, payoffs=payoffs)
    rows += sweep(exact, widths=[4, 8, 12], seeds=seeds, strategies=2)
    rows += sweep(exact, widths=[1, 2, 3], seeds=seeds, family="bounded-hypertree-width")
    rows += sweep(exact, players=[100, 400, 1600], widths=[3, 5, 7, 9], seeds=seeds, sweep="width and players")
    rows += sweep(counters, seeds=seeds, payoffs="best-shot", task="count", strategies=2)
    rows += sweep(["jt", "toulbar2", "anneal"], seeds=seeds, payoffs="random", task="closest")
    for family in ("tree", "acyclic"):
        rows += sweep(exact, players=[100, 1000, 10_000, 100_000], widths=[1], seeds=seeds, family=family)
    logarithmic = {"players": [64, 256, 1024, 4096], "widths": lambda size, _: int(math.log2(size)) // 2}
    rows += sweep(exact, seeds=seeds, family="log-treewidth", parameters=["factor=0.5"], **logarithmic)
    cubic = {"family": "bounded-degree", "widths": lambda size, seed: size // 8 + seed % 2, "seeds": seeds}
    rows += sweep(exact, players=[20, 40, 60, 80], parameters=["degree=3"], payoffs="random", **cubic)
    densities = [f"degree=3,density={density}" for density in (0.1, 0.2, 0.3, 0.4, 0.5)]
    rows += sweep(exact, players=[40], parameters=densities, payoffs="ties", **cubic)
    for width, name in ((7, "ex005.gr"), (8, "ex110.gr"), (9, "ex069.gr")):
        graph = {"family": "graph", "payoffs": "best-shot", "task": "count", "parameters": [f"graph={name}"]}
        rows += sweep(counters, players=[50 * width], widths=[width], seeds=1, **graph)
    frame = pd.DataFrame(rows)
    machine = {"system": "Linux", "processor": "A made-up processor", "cores": 2}
    frame.attrs["runs"] = [
        {"started": "2026-01-02T03:04:05", "suite": "synthetic", "suite_text": 'solvers = ["jt"]\n', "jobs": 1}
        | {"command": "pnebench run synthetic.toml", "machine": machine, "versions": {"pnebench": "0.1.0"}}
    ]
    return frame
