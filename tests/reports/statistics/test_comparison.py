import json

import pandas as pd
import pytest
from synthetic_runs import run

from pnebench.reports import compare, read_benchmark_json
from pnebench.widths import InputError


def times(*seconds):
    return pd.DataFrame([run(seconds=value, seed=seed) for seed, value in enumerate(seconds)])


def one(**columns):
    return pd.DataFrame([run(**columns)])


def test_the_ratio_is_a_geometric_mean_with_students_interval():
    # The ratios are 2^0, 2^1 and 2^2: a mean of 1 and a standard error of 1/√3, with t = 4.3027 for 2 degrees.
    [row] = compare(times(1, 2, 0.5), times(1, 4, 2).iloc[::-1]).table.to_dict("records")
    reach = 4.3027 / 3**0.5
    assert [row[key] for key in ("pairs", "ratio", "low", "high")] == pytest.approx(
        [3, 2, 2 ** (1 - reach), 2 ** (1 + reach)], rel=1e-4
    )


@pytest.mark.parametrize(
    ("after", "threshold", "ok"),
    [
        ((1.5, 1.6, 1.4), 1.25, False),
        ((1.5, 1.6, 1.4), 2, True),
        ((0.5, 0.4, 0.5), 1.25, True),
        ((0.8, 1, 4), 1.25, True),
    ],
)
def test_a_slowdown_is_past_the_threshold_and_beyond_the_noise(after, threshold, ok):
    assert compare(times(1, 1, 1), times(*after), threshold=threshold).ok is ok


def test_a_sweeps_mean_does_not_hide_one_slow_workload():
    before = pd.DataFrame([run(seconds=0.5, width=width, seed=seed) for width in range(2, 8) for seed in range(3)])
    after = before.assign(seconds=before["seconds"].mask(before["width"] == 7, 2.0))
    [slowdown] = compare(before, after).slowdowns
    assert slowdown.startswith("jt takes 4× as long on grid, planted, width 7")


def test_fractions_of_a_millisecond_are_no_slowdown():
    assert compare(times(1e-4, 1e-4), times(5e-4, 5e-4)).ok


def test_a_new_time_out_is_a_slowdown_unless_the_game_was_near_the_limit():
    late = one(seconds=10, status="timeout")
    assert "no longer solves" in compare(one(seconds=1), late).slowdowns[-1]
    assert compare(one(seconds=9.5), late).ok
    assert compare(late, one(seconds=1)).ok
    assert compare(one(seconds=5), one(seconds=2, status="timeout", time_limit=2)).ok


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({}, {"status": "none"}),
        ({}, {"status": "wrong"}),
        ({}, {"status": "error"}),
        ({"count": "1" * 5000}, {"count": "1" * 4999 + "2"}),
        ({"status": "none", "unsatisfied": 1}, {"status": "none", "unsatisfied": 2}),
        ({"instance_hash": "a"}, {"instance_hash": "b"}),
    ],
)
def test_a_changed_answer_fails_the_comparison(before, after):
    comparison = compare(one(**before), one(**after))
    assert (len(comparison.changed_answers), comparison.slowdowns, comparison.ok) == (1, [], False)
    assert compare(one(**before), one(**before)).ok


def test_results_with_nothing_in_common_and_senseless_thresholds_are_refused():
    with pytest.raises(InputError, match="no run of the same solver"):
        compare(one(), one(solver="sat"))
    with pytest.raises(InputError, match="at least 1"):
        compare(one(), one(), threshold=0.25)


def test_benchmark_json_gives_a_row_for_each_solver_benchmark_only(tmp_path):
    solver = {"name": "a", "stats": {"median": 0.25}, "extra_info": {"version": 1, "run": run("sat")}}
    other = {"name": "b", "stats": {"median": 7}, "extra_info": {"bytes": 3}}
    path = tmp_path / "runs.json"
    path.write_text(json.dumps({"machine_info": {"node": "a-host", "system": "Linux"}, "benchmarks": [other, solver]}))
    frame = read_benchmark_json(path)
    assert frame[["solver", "seconds"]].to_numpy().tolist() == [["sat", 0.25]]
    assert frame.attrs["runs"][0]["machine"] == {"system": "Linux"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{", "line 1: not JSON"),
        ("[1]", "not a file written by"),
        ('{"benchmarks": [3]}', "not a file written by"),
        ('{"benchmarks": []}', "no benchmark of a solver"),
        ('{"benchmarks": [{"name": "a", "extra_info": {"version": 2, "run": {}}}]}', "format version 2"),
    ],
)
def test_other_json_is_refused(tmp_path, text, message):
    (tmp_path / "runs.json").write_text(text)
    with pytest.raises(InputError, match=message):
        read_benchmark_json(tmp_path / "runs.json")


def test_an_instance_that_ran_under_two_limits_is_paired_by_limit():
    runs = pd.DataFrame([run(seconds=2, status="timeout", time_limit=2), run(seconds=5), run(seconds=1, sweep="other")])
    assert compare(runs, runs.iloc[::-1]).table["ratio"].tolist() == [1, 1]
