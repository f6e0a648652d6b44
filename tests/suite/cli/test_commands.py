import json
import subprocess
import sys
from pathlib import Path

import pytest
from oracles import equilibria

from pnebench.games import content_hash, read_game, read_graph, write_game
from pnebench.generators import generate
from pnebench.solvers import Request, Task, solve
from pnebench.suite.cli.answers import answer_lines
from pnebench.widths import read_htd, read_hypergraph, read_td, validate_hypertree_decomposition

MATCH, DIFFER = [[1, 0], [0, 1]], [[0, 1], [1, 0]]


def two_players(second):
    players = [
        {"name": "Zoë [bold]", "strategies": ["stay", "go"], "neighbors": [1], "payoffs": MATCH},
        {"name": "south", "strategies": ["in", "out"], "neighbors": [0], "payoffs": second},
    ]
    Path("game.json").write_text(json.dumps({"format": "pnebench-game", "version": 1, "players": players}))
    return read_game("game.json")


def test_help_imports_no_heavy_library():
    script = (
        "import sys\nfrom pnebench.suite.cli import main\ntry: main(['run', '--help'])\nfinally: print(*sys.modules)"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "--dry-run" in printed
    assert not {"numpy", "numba", "pandas", "psutil"} & set(printed.split())


def test_a_missing_argument_is_bad_input(cli):
    result = cli("solve")
    assert (result.code, "Missing argument" in result.err) == (2, True)


def test_no_equilibrium_is_an_answer_in_words(cli):
    two_players(DIFFER)
    result = cli("solve game.json")
    assert (result.code, result.out) == (0, "No pure equilibrium.\n")
    assert "auto chose jt, and took" in result.err


def test_a_generated_certificate_serves_solve_whose_json_is_all_of_standard_output(cli):
    assert cli("generate grid --players 9 --width 3 --payoffs best-shot -o g.npz --certificate g.td").code == 0
    result = cli("solve g.npz --decomposition g.td --task enumerate --json")
    printed = json.loads(result.out)
    assert (result.code, printed["status"]) == (0, "equilibrium")
    assert sorted(map(tuple, printed["profiles"])) == equilibria(read_game("g.npz"))
    assert printed["seconds"]["total"] > 0


def test_no_answer_is_exit_code_1(cli):
    two_players(MATCH)
    result = cli("solve game.json --solver unruly:LacksAnExtra")
    assert (result.code, result.out) == (1, "No answer (unsupported): pip install something\n")


@pytest.mark.parametrize(
    ("second", "task", "expected"),
    [
        (MATCH, "exists", "A pure equilibrium, verified:\n  Zoë [bold]: stay\n  south: in"),
        (MATCH, "count", "2 pure equilibria."),
        (MATCH, "enumerate", "verified:\n  Zoë [bold]=stay, south=in\n  Zoë [bold]=go, south=out"),
        (MATCH, "sample", "1 sample of the pure equilibria"),
        (MATCH, "marginals", "  south: in = 1 (50.0%), out = 1 (50.0%)"),
        (DIFFER, "count", "No pure equilibrium. The count is 0."),
        (DIFFER, "closest", "leaves 1 player unsatisfied:\n  Zoë [bold]: stay\n  south: in  (would deviate)"),
    ],
)
def test_answers_use_the_games_own_names(second, task, expected):
    game = two_players(second)
    assert expected in "\n".join(answer_lines(solve(game, "brute", task), game, Request(task=Task(task))))


def test_generate_passes_every_parameter_on(cli):
    line = "bounded-degree --players 8 --degree 3 --strategies 3 --bipartite --payoffs ties --density 0.5 --seed 4"
    assert cli(f"generate {line} -o g.json").code == 0
    parameters = {"players": 8, "degree": 3, "strategies": 3, "bipartite": True, "density": 0.5, "seed": 4}
    assert content_hash(read_game("g.json")) == content_hash(generate("bounded-degree", payoffs="ties", **parameters))


def test_generate_finds_a_users_family_in_the_current_folder(cli):
    Path("mine.py").write_text("import networkx\n\ndef star(rng, rays):\n    return networkx.star_graph(rays)\n")
    assert cli("generate mine:star --option rays=5 -o g.json").code == 0
    assert sorted(read_game("g.json").graph().degrees) == [1, 1, 1, 1, 1, 5]


def test_width_takes_games_graphs_and_hypergraphs_and_writes_decompositions(cli):
    Path("ring.csv").write_text("source,target\na,b\nb,c\nc,d\nd,e\ne,a\n")
    for line in ("generate graph --graph ring.csv -o ring.json", "convert ring.csv ring.gr", "convert ring.gr r.hgr"):
        assert cli(line).code == 0
    assert read_graph("ring.gr").edges().tolist() == read_graph("ring.csv").edges().tolist()
    # The square of a ring of five is complete, and two neighbourhoods cover it.
    exact = {width: {"lower": width, "upper": width} for width in (2, 4)}
    ring = {"treewidth": exact[2], "primal_treewidth": exact[4], "hypertree_width": exact[2], "acyclic": False}
    assert json.loads(cli("width ring.json --json").out) == json.loads(cli("width ring.gr --json").out) == ring
    assert json.loads(cli("width r.hgr --json").out) == ring | {"treewidth": exact[4]}
    assert "primal treewidth  4\n" in cli("width ring.gr --td r.td --htd r.htd").out
    assert read_td("r.td").width == 2
    validate_hypertree_decomposition(read_htd("r.htd"), read_hypergraph("r.hgr"))


def test_convert_keeps_the_game_and_passes_its_options_on(cli):
    game = two_players(MATCH)
    for line in ("game.json a.NFG", "a.NFG a.npz", "a.npz a.cnf --encoding direct", "a.npz a.uai --epsilon 0.25"):
        assert cli(f"convert {line}").code == 0
    assert (equilibria(read_game("a.npz")), read_game("a.npz").names) == (equilibria(game), game.names)
    assert "encoding direct" in Path("a.cnf").read_text()
    assert "1 0.25 0.25 1" in Path("a.uai").read_text()


def test_list_names_every_kind_of_choice(cli):
    words = cli("list").out.split()
    assert {"jt", "sp", "log-treewidth", "best-shot", "closest", "quick"} <= set(words)
    assert any(word.startswith("tree=auto|") for word in words)


def test_an_entry_point_is_listed_and_runs(cli, tmp_path, monkeypatch):
    (package := tmp_path / "site" / "plugin-1.0.dist-info").mkdir(parents=True)
    (package / "METADATA").write_text("Name: plugin\nVersion: 1.0\n")
    (package / "entry_points.txt").write_text("[pnebench.solvers]\nhonest = unruly:Honest\nbroken = absent:Solver\n")
    monkeypatch.syspath_prepend(package.parent)
    assert "Tries every profile" in cli("list").out
    two_players(MATCH)
    assert cli("solve game.json --solver honest --task count").out == "2 pure equilibria.\n"


def test_a_dry_run_lists_the_runs_and_the_worst_case_and_writes_nothing(cli):
    Path("s.toml").write_text('time_limit = 100\n[[sweep]]\nfamily = "tree"\nplayers = [5, 6]\nseeds = 2')
    lines = cli("run s.toml --dry-run --jobs 2").out.splitlines()
    assert sum(line.startswith("tree-random-n") for line in lines) == 12
    assert lines[-1] == "12 runs on 4 instances. At worst 10 min with 2 jobs."
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve absent.json", "absent.json: cannot read the file"),
        ("solve bad.json", "bad.json: line 1, column 2"),
        ("solve game.json --task cuont", "did you mean 'count'?"),
        ("solve game.json --time-limit 0", "the time limit must be a positive number"),
        ("solve game.json --memory-limit much", "such as 2GB"),
        ("solve game.json --decomposition bad.td", "bad.td: not a decomposition of this game"),
        ("solve game.json --decomposition bad.td --solver sat", "sat would ignore it"),
        ("generate gird -o g.json", "did you mean 'grid'?"),
        ("generate tree -o g.xml", "must end in one of .json, .npz, .nfg"),
        ("generate tree -o absent/g.json", "cannot write the file"),
        ("generate tree -o g.json --option seed=1", "--option takes"),
        ("generate tree -o g.json --certificate g.htd", "end its name in .td"),
        ("generate bounded-degree -o g.json --certificate g.td", "has no certificate"),
        ("width game.json --seconds -1", "--seconds must be"),
        ("width notes.doc", "must end in one of"),
        ("convert game.json a.nfg --epsilon 0.1", "--epsilon is for writing a .uai file"),
        ("convert net.gr a.json", "has no payoffs"),
        ("run --jobs 0", "--jobs must be at least 1"),
        ("run --changed kepe", "did you mean 'keep'?"),
        ("run --out game.json", "cannot make the folder"),
        ("report .", "there is no results.sqlite"),
        ("report game.json", "--benchmark-json"),
    ],
)
def test_bad_input_is_one_line_and_exit_code_2(cli, line, message):
    write_game(generate("tree", players=3), "game.json")
    Path("bad.json").write_text("{]")
    Path("bad.td").write_text("s td 1 1 3\nb 1 1\n")
    Path("net.gr").write_text("p tw 2 1\n1 2\n")
    result = cli(line)
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err
