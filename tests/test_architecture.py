"""Imports point down the floors, and every folder of source is in the wheel."""

import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FLOORS = {"core": -1, "widths": 0, "games": 1, "solvers": 2, "generators": 2, "reports": 3, "suite": 4}


def imported_folders(node, depth):
    names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
    if isinstance(node, ast.ImportFrom):
        start = ["pnebench"] * (node.level == depth) + ["."] * (0 < node.level < depth) + [node.module]
        names = [".".join(filter(None, [*start, name])) for name in names]
    return [name.split(".")[1] for name in names if name.startswith("pnebench.")]


@pytest.mark.parametrize("package", FLOORS)
def test_imports_point_down(package):
    for path in (ROOT / package).rglob("*.py"):
        depth = len(path.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            for other in imported_folders(node, depth):
                assert other == package or FLOORS[other] < FLOORS[package], f"{path} imports {other}"


def test_an_import_of_another_folder_is_seen_however_it_is_spelt():
    spellings = "from ..suite import cli; from .. import suite; import pnebench.suite.cli; from pnebench import suite"
    assert [imported_folders(node, 2) for node in ast.parse(spellings).body] == [["suite"]] * 4


def test_no_solver_reads_payoffs():
    for path in (ROOT / "solvers").rglob("*.py"):
        used = {node.attr for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Attribute)}
        assert path.parent.name == "constraints" or not used & {"payoffs", "payoff_offsets"}, path


def test_every_subpackage_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT) for package in FLOORS for path in (ROOT / package).rglob("*.py")}
    assert sorted(listed) == sorted(".".join(["pnebench", *folder.parts]) for folder in folders)
