from pathlib import Path

import pytest

from pnebench.games import InputError, write_game
from pnebench.generators import generate
from pnebench.suite.plans.suite_file import built_in_suites, read_suite

TREE = '[[sweep]]\nfamily = "tree"\nplayers = 4\n'


def runs_of(text):
    Path("suite.toml").write_text(text, encoding="utf-8")
    return [planned.run for planned in read_suite("suite.toml").runs]


def test_lists_are_swept_and_a_sweep_overrides_the_top():
    runs = runs_of(
        """
        solvers = ["jt", "sat"]
        time_limit = 10
        memory_limit = "2GB"
        [[sweep]]
        family = "grid"
        payoffs = "ties"
        players = 24
        width = [4, 2]
        density = [0.6, 0.7]
        seeds = 3
        [[sweep]]
        family = "bounded-degree"
        players = 8
        bipartite = [true, false]
        solvers = "brute"
        task = ["sample", "count"]
        limit = 5
        time_limit = 1.5
        memory_limit = "1GiB"
        seeds = [7]
        repetitions = 2
        """
    )
    assert len(runs) == 2 * 2 * 3 * 2 + 2 * 2 * 2
    assert runs[0].instance == "grid-ties-n24-w2-density=0.6-seed0"
    assert {(run.time_limit, run.memory_limit, run.task) for run in runs[:24]} == {(10, 2 * 10**9, "exists")}
    assert {(run.solver, run.seed, run.time_limit, run.memory_limit) for run in runs[24:]} == {("brute", 7, 1.5, 2**30)}
    assert {(run.task, run.limit) for run in runs[24:]} == {("sample", 5), ("count", None)}


def test_a_run_asked_for_twice_is_made_once_whatever_the_order_of_its_options():
    solvers = 'solvers = ["jt:tree=lift,threads=1", "jt:threads=1, tree=lift"]\n'
    assert len(runs_of(solvers + TREE + TREE)) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time_limt = 3\n" + TREE, "suite.toml: unknown key 'time_limt'; did you mean 'time_limit'?"),
        (TREE + "widht = 3", "sweep 1: unknown key 'widht'; did you mean 'width'?"),
        (TREE + "seed = 3", "did you mean 'seeds'?"),
        ("players = 3\n" + TREE, "it belongs in a [[sweep]]"),
        ('solvers = ["cpsta"]\n' + TREE, "did you mean 'cpsat'?"),
        ('solvers = ["sat:encodng=log"]\n' + TREE, "did you mean 'encoding'?"),
        ('solvers = ["nowhere:Mine"]\n' + TREE, "No module named 'nowhere'"),
        ("solvers = []\n" + TREE, "solvers must be a name in quotes, or a list of them"),
        (TREE + '[[sweep]]\nname = "b"\nfamily = "gird"', "sweep 2 (b): unknown family 'gird'; did you mean 'grid'?"),
        (TREE + 'payoffs = "plantd"', "did you mean 'planted'?"),
        (TREE + 'task = "cuont"', "did you mean 'count'?"),
        (TREE + "strategies = []", "strategies is an empty list"),
        (TREE + "strategies = [[2]]", "strategies must be a number"),
        (TREE + "strategies = 0", "strategies"),
        (TREE + "seeds = 0", "seeds must be"),
        (TREE + "seeds = 1000000\nrepetitions = 9", "the sweep has 27,000,000 runs"),
        (TREE + "time_limit = nan", "time_limit must be a positive number of seconds"),
        (TREE + "memory_limit = 2", "only 2 bytes"),
        (TREE + 'certify = "yes"', "certify must be true or false"),
        (TREE + TREE + "time_limit = 1", "with other limits"),
        (TREE + 'files = "*.toml"', "players is for generated games"),
        ("[[sweep]]\nplayers = 3", "needs `family` or `files`"),
        ('[sweep]\nfamily = "tree"', "each start with [[sweep]]"),
        ('[[sweep]]\nfiles = "*.nfg"', "no file matches '*.nfg'"),
        ('[[sweep]]\nfiles = "${PNEBENCH_UNSET}/a.nfg"', "PNEBENCH_UNSET is not set"),
        ('[[sweep]]\nfiles = "C:\\games"', "Windows path"),
        ("[[sweep]]\nfamily = “tree”", "line 2, column 10) in 'family = “tree”'; use straight quotes"),
        ("name =\xa0'a'", "use ordinary spaces"),
        ("version = 2\nnovelty = 1", "format version 2"),
        ("a = " + "[" * 5000, "nested too deeply"),
        ("", "at least one [[sweep]]"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_fault_is_named_before_anything_runs(text, message):
    with pytest.raises(InputError) as raised:
        runs_of(text)
    assert message in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(encoding):
    text = 'name = "Étude"\n' + TREE
    Path("OTHER.TOML").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    suite = read_suite("OTHER.TOML")
    assert (suite.name, [planned.run for planned in suite.runs]) == ("Étude", runs_of(text))


def test_paths_start_at_the_suite_file_or_a_variable_and_names_hold_no_machine_path(tmp_path, monkeypatch):
    for folder in ("study/games", "data [1]/more"):
        Path(folder).mkdir(parents=True)
        write_game(generate("tree", players=3), f"{folder}/a.json")
    Path("data [1]/net.gr").write_text("p tw 2 1\n1 2\n")
    monkeypatch.setenv("DATA", "data [1]")
    Path("study/mine.py").write_text("from unruly import Honest\n")
    Path("study/s.toml").write_text(
        "solvers = 'mine:Honest'\n[[sweep]]\n"
        f"files = ['games/*.json', '${{DATA}}/**/*.json', '{tmp_path}/study/*/a.json']\n"
        "[[sweep]]\nfamily = 'graph'\ngraph = '${DATA}/*.gr'"
    )
    names = [planned.run.instance for planned in read_suite("study/s.toml").runs]
    assert names == ["games/a.json", "more/a.json", "study/games/a.json", "graph-random-graph=net.gr-seed0"]


def test_two_graphs_of_one_name_are_not_taken_for_one():
    for folder, edge in (("a", "1 2"), ("b", "2 3")):
        Path(folder).mkdir()
        Path(folder, "net.gr").write_text(f"p tw 3 1\n{edge}\n")
    with pytest.raises(InputError, match="two different files"):
        runs_of('[[sweep]]\nfamily = "graph"\ngraph = "*/net.gr"')


def test_a_bad_game_file_is_refused_even_in_an_optional_sweep():
    Path("bad.nfg").write_text("not a game")
    with pytest.raises(InputError, match=r"bad\.nfg"):
        runs_of(TREE + '[[sweep]]\noptional = true\nfiles = "bad.nfg"')


@pytest.mark.parametrize("keys", ['files = "absent/*.nfg"', 'family = "graph"\ngraph = "${PNEBENCH_UNSET}/a.gr"'])
def test_an_optional_sweep_is_left_out_with_a_notice(keys, caplog):
    assert runs_of(f"{TREE}[[sweep]]\noptional = true\n{keys}") == runs_of(TREE)
    assert "Leaving out the optional sweep 2" in caplog.text


@pytest.mark.parametrize("name", built_in_suites())
def test_each_built_in_suite_is_valid_and_compares_solvers(name):
    assert len({planned.run.solver for planned in read_suite(name).runs}) > 1


def test_a_misspelt_suite_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean 'quick'"):
        read_suite("quik")
