import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from harness import stored_rows

from pnebench.games import InputError
from pnebench.suite import load_results, run_suite

FIXTURE = Path(__file__).with_name("store_version_1.sql")
NEW_SWEEP = '[[sweep]]\nfamily = "tree"\npayoffs = "planted"\nplayers = 3\nsolvers = "unruly:Honest"'


def restore(name, script=""):
    """A folder with the store that the first release wrote. The fixture must never be written again."""
    Path(name).mkdir()
    with closing(sqlite3.connect(f"{name}/results.sqlite")) as connection:
        connection.executescript(FIXTURE.read_text() + script)
    return Path(name)


def test_a_version_1_store_opens_whole():
    frame = load_results(restore("old"))
    assert frame[["instance", "solver", "status", "count", "confirmed"]].fillna("").values.tolist() == [
        ["grid-best-shot-n9-w3-seed0", "brute", "equilibrium", "10", "agrees with sat"],
        ["grid-best-shot-n9-w3-seed0", "sat", "equilibrium", "10", "agrees with brute"],
        ["grid-best-shot-n9-w3-seed0", "mcmc", "unsupported", "", ""],
        ["tree-random-n3-s2-seed0", "sat", "none", "", "DRAT proof"],
    ]
    for row, stored in zip(frame.to_dict("records"), stored_rows(Path("old")), strict=True):
        result = json.loads(stored[-1])["result"]
        assert (row["seconds"], row["peak_memory"]) == (result["seconds"]["total"], result["peak_memory"])
        assert json.loads(row["statistics"]) == result.get("statistics", {})
    first = frame.iloc[0]
    assert (first["sweep"], first["players"], first["treewidth_upper"], first["time_limit"]) == ("counting", 9, 3, 60)
    assert frame.attrs["runs"][0]["machine"]["processor"] == "Fixture"


def test_a_version_1_store_resumes():
    folder = restore("old")
    before = stored_rows(folder)
    text = load_results(folder).attrs["runs"][0]["suite_text"]
    Path("suite.toml").write_text(text.replace(', "mcmc"', "") + NEW_SWEEP)
    with pytest.raises(InputError, match="processor was Fixture"):
        run_suite("suite.toml", folder)
    frame = run_suite("suite.toml", folder, changed="keep", report=False)
    assert stored_rows(folder)[:-1] == before
    assert frame.iloc[-1][["solver", "status", "confirmed"]].tolist() == ["unruly:Honest", "equilibrium", "verifier"]


def test_several_folders_merge_and_one_named_twice_counts_once():
    frame = load_results(restore("a"), restore("b"), "b/../a")
    assert (len(frame), len(frame.attrs["runs"])) == (8, 2)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("PRAGMA user_version = 2", "format version 2"),
        ("PRAGMA application_id = 0", "not a store of pnebench"),
        ("UPDATE runs SET record = '{'", "cannot use the store"),
    ],
)
def test_a_store_that_cannot_be_read_is_refused_and_left_alone(script, message):
    store = restore("old", script) / "results.sqlite"
    content = store.read_bytes()
    for use in (load_results, lambda folder: run_suite("quick", folder)):
        with pytest.raises(InputError, match=message):
            use("old")
    assert store.read_bytes() == content


def test_report_and_compare_work_from_stores_alone(cli):
    restore("a")
    restore("slow", "UPDATE runs SET record = json_set(record, '$.result.seconds.total', 10 * seconds + 1)")
    restore("other", """UPDATE runs SET record = replace(record, '"count":"10"', '"count":"11"')""")
    assert cli("compare a a").code == 0
    slower = cli("compare a slow")
    assert (slower.code, "Slowdowns" in slower.out) == (1, True)
    assert cli("compare a slow --threshold 1e6").code == 0
    changed = cli("compare a other")
    assert (changed.code, "Changed answers" in changed.out) == (1, True)
    merged = cli("report a slow --out both")
    assert "the machine may have been busy" in merged.err
    assert (merged.code, "8 runs" in merged.out) == (0, True)
    assert len(Path("both/results.csv").read_text(encoding="utf-8").splitlines()) == 9
    assert not Path("a/report.html").exists()


@pytest.mark.parametrize("renamed", [False, True])
def test_a_merged_report_shows_two_counts_for_one_game(cli, renamed):
    other = """UPDATE runs SET record = replace(record, '"count":"10"', '"count":"11"');"""
    rename = """UPDATE runs SET record = replace(record, 'grid-best', 'my'),
        instance = replace(instance, 'grid-best', 'my');
        UPDATE instances SET name = replace(name, 'grid-best', 'my');"""
    assert "wrong" not in {
        *load_results(restore("a"))["status"],
        *load_results(restore("b", other + rename * renamed))["status"],
    }
    merged = cli("report a b")
    assert merged.code == 1
    assert "claims a count of 10, but brute finds a count of 11" in merged.out


def test_two_games_of_one_name_do_not_contradict_each_other():
    other = """UPDATE runs SET record = replace(record, '"count":"10"', '"count":"11"');
        UPDATE instances SET record = replace(record, '54714b', '000000');"""
    assert "wrong" not in set(load_results(restore("a"), restore("b", other))["status"])
