"""Imports point down the floors, and every folder of source is in the wheel."""

import ast
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FLOORS = {"widths": 0, "games": 1, "solvers": 2, "generators": 2, "reports": 3, "suite": 4}


@pytest.mark.parametrize("package", FLOORS)
def test_imports_point_down(package):
    for path in (ROOT / package).rglob("*.py"):
        depth = len(path.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                for other in [node.module.split(".")[0]] if node.module else [alias.name for alias in node.names]:
                    assert FLOORS[other] < FLOORS[package], f"{path} imports {other}"


def test_every_subpackage_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT) for package in FLOORS for path in (ROOT / package).rglob("*.py")}
    assert sorted(listed) == sorted(".".join(["pnebench", *folder.parts]) for folder in folders)
