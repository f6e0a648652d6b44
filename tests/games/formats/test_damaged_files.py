"""A damaged file is either still a file of its kind, or is refused in one line. Nothing else may happen."""

import json
import random
import re
from pathlib import Path

import pytest

from pnebench.games import InputError, read_game, read_graph
from pnebench.games.formats import GAME_SUFFIXES

FIXTURES = Path(__file__).parent / "fixtures"
ROUNDS = 200
SAMPLES = {
    **{path.name: path.read_bytes() for path in sorted(FIXTURES.iterdir())},
    "payoffs.nfg": b'NFG 1 R "t" { "a" "b" } { 2 2 } "note"\n1 2.5 1/3 -4e2\n5 6 7 8\n',
    "outcomes.nfg": b'NFG 1 D "t" { "a" "b" } { { "x" "y" } { "z" } }\n{ { "o" 1, 2 } { "" .5 1/3 } }\n2 0\n',
    "net.bnet": b"targets, factors\na, !(b | c) & 1 # note\nb, a & b | !c\n",
    "game.gam": b"2\n2 1\n\n1 2.5 3 4\n",
    "game.game": b"# Actions:\t2 1\n[1  1] :\t[ 1.5 2 ]\n[2  1] :\t[ 3 4 ]\n",
    "bare.game": b"[1] :\t[ 1.5 ]\n[2] :\t[ 3 ]\n",
    "named.csv": b'Title\nsource;target;weight\nAnn;"Bo; Jr";1,5\nCy;Ann;2\n',
    "bare.txt": b"# note\n1 2 0.5\n2 3 1\n3 1 2\n",
    "matrix.csv": b",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
    "net.gml": b'graph [\n node [ id 1 label "a" ]\n node [ id 2 label "b" ]\n edge [ source 1 target 2 ]\n]\n',
    "net.graphml": b'<?xml version="1.0"?><graphml><key id="k" attr.name="name"/><graph><node id="a">'
    b'<data key="k">A</data></node><node id="b"/><edge source="a" target="b"/></graph></graphml>',
}
PIECES = [b"", b"0", b"-1", b"1.5", b"1e999", b"9" * 19, b"9" * 5000, b"nan", b"null", b"[]", b"{}", b"\xff", b"\x00"]
PIECES += [bytes([mark]) for mark in b'"\\{}[],;:/#\n\t ']
VALUES = [None, True, -1, 0, 1.5, 10**30, "", "x\ny", "\ud800", [], [[]], [None], [{}], {}, {"a": 1}]


def damage(data, rng):
    for _ in range(rng.randint(1, 3)):
        spans = [word.span() for word in re.finditer(rb"[\w.]+|\W", data)] or [(0, 0)]
        start, stop = rng.choice(spans)
        piece = rng.choice([rng.choice(PIECES), rng.randbytes(stop - start), data[slice(*rng.choice(spans))]])
        data = data[:start] + piece + (data[stop:] if rng.random() < 0.95 else b"")
    return data


def refusal(path):
    try:
        (read_game if path.suffix in GAME_SUFFIXES else read_graph)(path)
    except InputError as error:
        return str(error)
    return None


def check(messages, path):
    refusals = [message for message in messages if message is not None]
    assert refusals
    assert [m for m in refusals if not m.startswith(f"{path}: ") or "\n" in m or len(m) > 600] == []


@pytest.mark.parametrize("name", SAMPLES)
def test_random_damage_gives_our_own_error(saved, name):
    path, rng = saved(name, SAMPLES[name]), random.Random(name)
    assert refusal(path) is None
    check([refusal(saved(name, damage(SAMPLES[name], rng))) for _ in range(ROUNDS)], path)


def replacements(node):
    """`node`, with each of its parts replaced in turn by each wrong value."""
    yield from VALUES
    if isinstance(node, dict):
        yield from (node | {key: new} for key in node for new in replacements(node[key]))
    elif isinstance(node, list):
        yield from ([*node[:i], new, *node[i + 1 :]] for i in range(len(node)) for new in replacements(node[i]))


@pytest.mark.parametrize("name", ["version1.json", "version2.json"])
def test_a_json_value_of_the_wrong_type_gives_our_own_error(saved, name):
    documents = replacements(json.loads(SAMPLES[name]))
    check([refusal(saved("game.json", json.dumps(document))) for document in documents], saved("game.json", ""))
