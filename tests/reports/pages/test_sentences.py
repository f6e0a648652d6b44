import pandas as pd
from synthetic_runs import run

from pnebench.reports import findings


def found(**solvers):
    """The findings for each solver's seconds, or status, at widths 2, 4, 6, …"""
    rows = [
        run(solver, *((10, outcome) if isinstance(outcome, str) else (outcome,)), width=2 + 2 * step)
        for solver, outcomes in solvers.items()
        for step, outcome in enumerate(outcomes)
    ]
    return findings(pd.DataFrame(rows))


def test_the_width_at_which_the_lead_changes_is_named():
    assert found(jt=[0.1, 0.5, 6, "timeout"], sat=[1, 1, 2, "timeout"]) == [
        "jt is fastest on 2 of 4 workloads and sat on 1; 1 is beyond every solver.",
        "grid, planted: jt is fastest at width 2 to 4 (2× to 10× ahead of sat); "
        "the lead passes to sat at width 6 (3× ahead of jt); no solver finishes at width 8.",
    ]


def test_wrong_answers_come_first_and_win_nothing():
    rows = [run("jt", 2), run("liar", 0.1, "wrong", message="player 3 gains by deviating")]
    first, headline, *_ = findings(pd.DataFrame(rows))
    assert first == "Wrong answer from liar on grid-planted-100-2-0: player 3 gains by deviating."
    assert headline == "jt is fastest on 1 of 1 workload."


def test_a_lead_within_the_noise_is_called_level():
    assert "about level with sat" in found(jt=[1], sat=[1.05])[1]


def test_a_lead_over_a_time_out_is_a_lower_bound():
    assert "≥5× ahead of sat" in found(jt=[2], sat=["timeout"])[1]


def test_outlasting_a_skipped_rival_is_a_win_with_no_margin():
    headline, verdict, note = found(jt=[1, 5], sat=["timeout", "skipped"])
    assert headline == "jt is fastest on 2 of 2 workloads."
    assert verdict.endswith("(≥10× ahead of sat).")
    assert note == "1 run was skipped after time-outs, and not counted: 1 from sat."


def test_a_solver_without_rivals_wins_nothing():
    headline, verdict, _ = found(jt=[1, 2], bp=["unsupported"] * 2)
    assert headline == "jt solved 2 of 2 games; no two solvers ran the same workload."
    assert verdict == "grid, planted: jt runs alone at width 2 to 4, in up to 2 s."


def test_unconfirmed_answers_are_owned_up_to():
    rows = [run("jt", confirmed="verifier"), run("sat", status="none", seed=1, confirmed="unconfirmed")]
    assert "Nothing could confirm 1 of the 2 answers: 1 from sat." in findings(pd.DataFrame(rows))


def test_the_exponent_on_log_treewidth_games_is_a_finding():
    rows = [run(seconds=1e-6 * n**1.5, family="log-treewidth", players=n, width=3 + n // 300) for n in (64, 512, 999)]
    assert "players^1.50 (95% interval 1.50 to 1.50)" in findings(pd.DataFrame(rows))[-1]


def test_a_busy_machine_is_pointed_out():
    busy, quiet = (findings(pd.DataFrame([run(seconds=4, cpu_seconds=cpu)])) for cpu in (1, 3.9))
    assert busy == [*quiet, "The solvers had a processor for only 25% of their time: the machine may have been busy."]
