import pandas as pd
import pytest
from synthetic_runs import run

from pnebench.reports import compare, findings
from pnebench.reports.pages.welfare_tables import welfare, welfare_gaps
from pnebench.reports.statistics.study import study_of
from pnebench.widths import InputError


def proved(task, value, solver="jt", **columns):
    return run(solver, task=task, welfare=value, bound=value, **columns)


def unproved(task, value, bound, **columns):
    return run("cpsat", 9.5, "unknown", task=task, welfare=value, bound=bound, **columns)


def test_the_best_and_the_worst_are_exact_medians_of_proved_optima():
    optima = [("150", "100"), ("451/3", "451/6"), ("300", "300")]
    rows = [
        proved(task, value, seed=seed)
        for seed, pair in enumerate(optima)
        for task, value in zip(("best", "worst"), pair, strict=True)
    ]
    frame = pd.DataFrame([*rows, unproved("best", "999", None, seed=3)])
    best, worst = welfare(study_of(frame)).data.to_dict("records")
    assert (best["welfare"], best["proved"], best["games"], best["best_over_worst"]) == ("451/3", 3, 4, 1.5)
    assert (worst["welfare"], worst["per_player"]) == ("100", 1)
    [spread] = [note for note in findings(frame) if "differ in welfare on 2 of the 3 games" in note]
    assert "a median of 1.5 times as large, and at most 2 (on grid-planted-100-2-1)" in spread


def test_an_unproved_answer_is_a_time_out_with_gaps():
    frame = pd.DataFrame([proved("worst", "-90"), unproved("worst", "-81", "-108")])
    [row] = welfare_gaps(study_of(frame)).data.to_dict("records")
    assert (row["solver"], row["gap"], row["shortfall"]) == ("cpsat", 0.25, 0.1)
    assert "jt is fastest (≥10× ahead of cpsat)" in findings(frame)[1]


def test_welfare_beyond_floats_stays_exact():
    huge = "1" + "0" * 5000
    table = welfare(study_of(pd.DataFrame([proved("best", huge + "0"), proved("worst", huge)]))).data
    assert (table["welfare"].tolist(), table["best_over_worst"][0]) == ([huge + "0", huge], 10)


@pytest.mark.parametrize("text", ["much", "1/0", "nan", "inf"])
def test_a_welfare_that_is_no_number_is_refused(text):
    with pytest.raises(InputError, match="no number"):
        findings(pd.DataFrame([proved("best", text)]))


def test_another_optimum_is_a_changed_answer_but_another_unproved_welfare_is_not():
    before, after = (pd.DataFrame([proved("best", value), unproved("best", value, "9")]) for value in ("7", "8"))
    assert compare(before, after).changed_answers == [
        "jt on grid-planted-100-2-0: was equilibrium (welfare 7), now equilibrium (welfare 8)"
    ]
