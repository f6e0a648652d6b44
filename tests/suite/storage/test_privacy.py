import pytest

from pnebench.suite.storage.privacy import anonymous, public_specs, without_paths


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('File "/home/ann b/study/mine.py", line 3', 'File "mine.py", line 3'),
        ("cannot open /home/ann/x.cnf: denied", "cannot open x.cnf: denied"),
        (r"in C:\Users\ann\mine.py", "in mine.py"),
        ("sat:command=/opt/bin/kissat -q", "sat:command=kissat -q"),
    ],
)
def test_absolute_paths_are_cut_to_the_file(text, expected):
    assert without_paths(text) == expected


@pytest.mark.parametrize("text", ["5/2 and/or 1/3", "${DATA}/graphs/a.gr", "../a/b/*/c/d.nfg", "https://a.org/b/c"])
def test_other_slashes_stay(text):
    assert without_paths(text) == text


def test_the_host_is_not_named(monkeypatch):
    monkeypatch.setattr("platform.node", lambda: "node7.lab.example")
    assert anonymous("node7: abort on node7.lab.example, not node77") == "HOST: abort on HOST, not node77"


def test_two_builds_of_one_program_stay_two_solvers():
    names = public_specs(["sat:command=/home/ann/old/kissat", "sat:command=/home/ann/new/kissat", "jt"])
    assert set(names.values()) == {"sat:command=old/kissat", "sat:command=new/kissat", "jt"}
