import pandas as pd
import pytest
from synthetic_runs import run

from pnebench.reports import findings


def found(seeds=1, **solvers):
    """The findings for each solver's seconds, or status, at widths 2, 4, 6, … A list has a value for each seed."""
    rows = [
        run(solver, *((10, outcome) if isinstance(outcome, str) else (outcome,)), width=2 + 2 * step, seed=seed)
        for solver, outcomes in solvers.items()
        for step, each in enumerate(outcomes)
        for seed, outcome in enumerate(each if isinstance(each, list) else [each] * seeds)
    ]
    return findings(pd.DataFrame(rows))


def test_with_one_seed_the_crossover_is_anywhere_between_the_two_leads():
    assert found(jt=[0.1, 0.5, 1.2, 6, "timeout"], sat=[1, 1, 1, 2, "timeout"]) == [
        "jt is fastest on 2 of 5 workloads and sat on 1; on 1 the best solvers are level; 1 is beyond every solver.",
        "grid, planted: jt is fastest at width 2 to 4 (2× to 10× ahead of sat); jt is level with sat at width 6; "
        "sat is fastest at width 8 (3× ahead of jt); no solver finishes at width 10. "
        "Crossover from jt to sat: width 4 to 8 (too few seeds to resample).",
    ]


def test_with_more_seeds_the_crossover_is_an_interval_between_the_widths():
    assert found(3, jt=[0.5, 8], sat=[1, 1])[1].endswith("Crossover from jt to sat: width 2 to 3 (95% interval).")


def test_a_lead_that_comes_back_has_no_single_crossover():
    assert found(jt=[1, 9, 1], sat=[3, 3, 3])[1].endswith("so there is no single crossover.")


def test_a_loss_to_rivals_that_are_level_is_still_a_loss():
    headline, verdict = found(3, jt=[6, "timeout"], sat=[1, 1], cpsat=[1.02, 0.99])
    assert headline.startswith("No solver wins any of 2 workloads")
    assert headline.endswith("jt is behind on 2.")
    assert "jt is behind at width 2 to 4 (it takes 6× to ≥10× as long as the fastest rival, sat or cpsat)" in verdict


def test_a_lead_is_against_the_fastest_rival_and_never_a_variant_or_auto():
    others = {"sat": [9], "sat:search=static": [3], "jt:tree=given": [0.1], "auto": [0.2]}
    assert "jt is fastest (3× ahead of sat:search=static)" in found(jt=[1], **others)[1]


def test_variants_of_jt_win_nothing_in_a_report_that_has_rivals():
    rows = [run("jt", 1), run("sat", 3), run("jt", 5, sweep="routes"), run("jt:tree=given", 1, sweep="routes")]
    headline, _, routes = findings(pd.DataFrame(rows))
    assert headline == "jt is fastest on 1 of 1 workload."
    assert routes == "routes: jt:tree=given is fastest (5× ahead of jt)."


def test_the_lag_of_auto_is_behind_the_best_single_solver_on_each_game():
    lag = found(jt=[1, 8, 0.01, 2, "timeout"], sat=[2, 1, 1, 4, "timeout"], auto=[0.5, 1.5, 0.1, "timeout", 1])[2]
    assert lag == (
        "On 4 games, auto takes a median of ≥3.2× the time of the best single solver, and at worst ≥10× "
        "(on grid-planted-100-6-0, against jt). It exceeds 3× that time plus 0.1 s on 1, "
        "and leaves 1 unsolved or skipped, counted at the limit."
    )


def test_wrong_answers_come_first_and_win_nothing():
    rows = [run("jt", 2), run("liar", 0.1, "wrong", message="player 3 gains by deviating")]
    first, headline, *_ = findings(pd.DataFrame(rows))
    assert first == "Wrong answer from liar on grid-planted-100-2-0: player 3 gains by deviating."
    assert headline == "jt is fastest on 1 of 1 workload."


@pytest.mark.parametrize(
    ("seeds", "jt", "sat"),
    [
        (5, 1, 1.05),
        (5, 0.0002, 0.0009),
        (1, 1, 1.9),
        (5, [1, 1, 1, 1, 1], [3, 0.5, 2, 0.4, 2]),
        (5, 9.5, "timeout"),
        (5, [1, 1, 1, 1, "timeout"], [2, 2, 2, 2, 9]),
    ],
)
def test_a_lead_within_the_noise_is_level_and_wins_nothing(seeds, jt, sat):
    assert found(seeds, jt=[jt], sat=[sat]) == [
        "No solver wins any of 1 workload; on 1 the best solvers are level.",
        "grid, planted: jt is level with sat.",
    ]


def test_scatter_does_not_hide_a_large_loss():
    assert "its median reaches 5× the best solver's" in found(jt=[[5, 0.5, 9]], sat=[[1, 1, 1]])[1]


def test_a_time_out_beside_a_rival_that_finishes_is_never_worded_as_level():
    assert found(jt=[1, "timeout"], sat=[1, 6])[1].startswith(
        "grid, planted: jt is level with sat at width 2; "
        "jt does not finish at width 4, unlike sat (too few or too short runs to prove a loss)."
    )


def test_parity_games_come_with_a_word_on_gaussian_elimination():
    assert "Gaussian elimination decides faster" in findings(pd.DataFrame([run(payoffs="parity")]))[-1]


def test_a_count_that_only_ganak_confirms_is_probable():
    rows = [run(task="count", confirmed="agrees with ganak, with high probability")]
    assert "For 1 count, the check rests on Ganak alone" in findings(pd.DataFrame(rows))[-1]


def test_a_lead_over_a_time_out_is_a_lower_bound():
    assert "≥5× ahead of sat" in found(jt=[2], sat=["timeout"])[1]


def test_outlasting_a_skipped_rival_is_a_win_with_no_margin():
    headline, verdict, note = found(jt=[1, 5], sat=["timeout", "skipped"])
    assert headline == "jt is fastest on 2 of 2 workloads."
    assert "at width 2 to 4 (≥10× ahead of sat)." in verdict
    assert note == "1 run was skipped after time-outs, and not counted: 1 from sat."


def test_a_solver_without_rivals_wins_nothing():
    headline, verdict, _ = found(jt=[1, 2], bp=["unsupported"] * 2)
    assert headline == "jt solved 2 of 2 games; no two rivals ran the same workload."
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
