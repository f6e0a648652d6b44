import json
import os
import platform
import signal
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest
from harness import (
    PATIENCE,
    install_solvers,
    is_alive,
    noted_pids,
    started_pnebench,
    stored_rows,
    wait_until,
    write_suite,
)
from oracles import equilibria

from pnebench.games import InputError, content_hash, read_game
from pnebench.generators import generate
from pnebench.suite import load_results, run_suite
from pnebench.suite.storage import conditions

OUT = Path("results/suite")
SCRIPTED = ["unruly:Scripted"]


def run(**options):
    return run_suite("suite.toml", report=False, **options)


def calls():
    return [int(line.split()[0]) for line in Path("calls").read_text().splitlines()]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a supervisor adopt daemons")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_after_a_kill_the_same_command_finishes_with_every_run_once(tmp_path, cli, how):
    install_solvers(tmp_path)
    write_suite(tmp_path, ["solvers:Scripted"], seeds=5)
    Path("script").write_text("2 hang_with_children once\n")
    with started_pnebench(tmp_path, "run", "suite.toml", "--no-report") as harness:
        pids = noted_pids(tmp_path) + [child.pid for child in psutil.Process(harness.pid).children(recursive=True)]
        busy = cli("run suite.toml")
        assert (busy.code, "another run is using this folder" in busy.err) == (2, True)
        assert len(load_results(OUT)) == 2
        os.killpg(harness.pid, getattr(signal, how))
        assert harness.wait(PATIENCE) == (130 if how == "SIGINT" else -9)
    wait_until(lambda: not any(map(is_alive, pids)), seconds=20)
    before = stored_rows(OUT)
    assert len(before) == 2

    assert cli("run suite.toml --no-report").code == 0
    assert stored_rows(OUT)[:2] == before
    assert load_results(OUT)[["seed", "status"]].values.tolist() == [[seed, "equilibrium"] for seed in range(5)]
    assert calls() == [0, 1, 2, 2, 3, 4]


@pytest.mark.skipif(sys.platform == "win32", reason="the unruly solvers use POSIX signals")
def test_a_suite_goes_on_after_crashes_and_lies_and_retries_only_on_request(tmp_path, cli):
    install_solvers(tmp_path)
    (tmp_path / "reports").mkdir()
    write_suite(tmp_path, ["solvers:Scripted"], seeds=5)
    Path("script").write_text("0 segfault once\n1 give_up once\n2 deny\n3 bad_profile\n")
    first = cli("run suite.toml")
    assert first.code == 1
    assert first.out.startswith("2 WRONG ANSWERS")
    assert f"Report: {OUT / 'report.html'}" in first.out
    assert "--retry" in first.err

    table = pd.read_csv(OUT / "results.csv")
    assert table["status"].tolist() == ["error", "timeout", "wrong", "wrong", "equilibrium"]
    assert "SIGSEGV" in table["message"][0]
    assert 'File "solvers.py"' in table["output"][0]
    for name in ("results.csv", "report.md", "report.html"):
        assert str(tmp_path) not in (OUT / name).read_text(encoding="utf-8")
    kept = [content_hash(read_game(path)) for path in sorted((OUT / "wrong").iterdir())]
    assert kept == table["instance_hash"][2:4].tolist()

    again = cli("run suite.toml --no-report")
    assert (again.code, "SIGSEGV" in again.err, calls()) == (1, True, [0, 1, 2, 3, 4])
    statuses = run(retry=True).sort_values("seed")["status"].tolist()
    assert statuses == ["equilibrium", "equilibrium", "wrong", "wrong", "equilibrium"]
    assert calls()[5:] == [0, 1]


def test_real_solvers_in_parallel_give_complete_rows_and_true_counts(tmp_path):
    pytest.importorskip("dratify", reason="needs the certify extra")
    sweep = 'name = "small"\nfamily = "grid"\nplayers = 6\nwidth = 2\nstrategies = 2'
    write_suite(tmp_path, ["jt:tree=given", "sat"], sweep, seeds=8, task="count", certify=True)
    frame = run(jobs=2)
    assert len(frame) == 16
    assert set(frame["status"]) == {"equilibrium", "none"}
    for row in frame.to_dict("records"):
        game = generate("grid", players=6, width=2, strategies=2, seed=row["seed"])
        other = "sat" if row["solver"] != "sat" else "jt:tree=given"
        assert row["count"] == str(len(equilibria(game)))
        assert row["confirmed"] == ("DRAT proof" if row["status"] == "none" else f"agrees with {other}")
        assert (row["instance_hash"], row["sweep"]) == (content_hash(game), "small")
        assert (row["players"], row["width"], row["treewidth_lower"], row["treewidth_upper"]) == (6, 2, 2, 2)
        assert 0 < row["seconds_masks"] < row["seconds"]
        assert min(row["cpu_seconds"], row["cpu_seconds_masks"], row["peak_memory"]) > 0
    sat = frame[frame["solver"] == "sat"].iloc[0]
    assert sat["clauses"] == json.loads(sat["statistics"])["clauses"] > 0
    (invocation,) = frame.attrs["runs"]
    assert invocation["command"] == "pnebench run suite.toml --jobs 2"
    assert invocation["versions"]["python"] == platform.python_version()
    assert "python-sat" in invocation["versions"]
    assert invocation["suite_text"] == Path("suite.toml").read_text()


def test_only_new_solvers_seeds_and_repetitions_are_run(tmp_path):
    write_suite(tmp_path, SCRIPTED, seeds=[1, 0])
    run()
    before = stored_rows(OUT)
    write_suite(tmp_path, ["unruly:LacksAnExtra", *SCRIPTED], seeds=3, repetitions=2)
    frame = run()
    assert stored_rows(OUT)[:2] == before
    assert calls() == [1, 0, 0, 1, 2, 2]
    assert frame["status"].value_counts().to_dict() == {"equilibrium": 6, "unsupported": 6}
    assert len(run().attrs["runs"]) == 2


def test_changed_limits_versions_machine_and_files_are_never_mixed_silently(tmp_path, monkeypatch):
    text = '{"format": "pnebench-game", "version": 1, "players": [{"strategies": 2, "neighbors": [], "payoffs": %s}]}'
    Path("game.json").write_text(text % [0, 1])
    write_suite(tmp_path, SCRIPTED, 'files = ["*.json"]', task="count")
    assert run()[["instance", "family", "count"]].values.tolist() == [["game.json", "file", "1"]]
    for name, fake, change in [
        ("describe_machine", lambda: {"processor": "Z80"}, "processor was .*, is now Z80"),
        ("installed_version", lambda _: "99", "numpy was .*, is now 99"),
        ("module_digest", lambda _: "edited", r"unruly \(source\) was"),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(conditions, name, fake)
            with pytest.raises(InputError, match=change):
                run()

    write_suite(tmp_path, ["unruly:Honest"], 'files = ["*.json"]', task="count", time_limit=30)
    with pytest.raises(InputError, match="the time limit was 60 s, is now 30 s"):
        run()
    write_suite(tmp_path, SCRIPTED, 'files = ["*.json"]', task="count", time_limit=30)
    assert run(changed="keep")["time_limit"].tolist() == [60]
    Path("game.json").write_text(text % [1, 1])
    with pytest.raises(InputError, match=r"game\.json comes from has changed"):
        run()
    assert run(changed="redo")[["time_limit", "count"]].values.tolist() == [[30, "2"]]


def test_larger_widths_are_skipped_after_timeouts_on_all_seeds(tmp_path):
    Path("own.py").write_text(
        "import networkx\n\n"
        "def path(rng, width, extra):\n"
        "    if width == 5:\n"
        "        raise RuntimeError('too wide')\n"
        "    return networkx.path_graph(width + extra)\n"
    )
    sweep = 'family = "own:path"\npayoffs = "planted"\nextra = 1\nwidth = [4, 1, 2, 3, 5]'
    write_suite(tmp_path, SCRIPTED, sweep, seeds=2, skip_after_timeout=True)
    Path("script").write_text("0/2 give_up\n0/3 give_up\n1/3 give_up\n")

    def statuses(frame):
        return frame.sort_values(["width", "seed"])["status"].tolist()

    assert statuses(run(jobs=2)) == ["timeout", "equilibrium", "timeout", "timeout", *["skipped"] * 6]
    before = stored_rows(OUT)
    assert len(run().attrs["runs"]) == 1
    assert stored_rows(OUT) == before
    Path("script").unlink()
    frame = run(retry=True)
    assert statuses(frame) == ["equilibrium"] * 8 + ["error"] * 2
    assert frame["message"].iloc[-1] == "the instance could not be made: RuntimeError: too wide"


def test_a_count_of_5001_digits_survives_the_store(tmp_path):
    write_suite(tmp_path, SCRIPTED, task="count")
    Path("script").write_text("0 huge_count\n")
    assert run()["count"].tolist() == ["1" + "0" * 4999 + "1"]
