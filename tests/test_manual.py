"""The manual's examples run, and its links lead somewhere.

A page's `python` blocks run in order in one process. In `sh` blocks, the lines that start with `pnebench` run too.
A block just after `<!-- file: NAME -->` is written to that file. `console` blocks are only shown.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def as_script(page):
    lines = []
    for name, language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            lines.append(f"__import__('pathlib').Path({name!r}).write_text({body!r}, encoding='utf-8')")
        elif language == "python":
            lines.append(body)
        elif language == "sh":
            for command in re.findall(r"^pnebench (.*)", body, re.MULTILINE):
                words = [sys.executable, "-m", "pnebench.suite.cli", *shlex.split(command, comments=True)]
                lines.append(f"__import__('subprocess').run({words!r}, check=True)")
    return "\n".join(lines)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", [page for page in PAGES if as_script(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    (tmp_path / "examples.py").write_text(as_script(page), encoding="utf-8")
    run = subprocess.run([sys.executable, "examples.py"], cwd=tmp_path, capture_output=True, text=True, timeout=600)
    assert run.returncode == 0, run.stderr


@each_page
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"


def test_the_table_of_the_papers_results_names_real_code_and_tests():
    text = (ROOT / "docs" / "solvers.md").read_text(encoding="utf-8")
    places = re.findall(r"`([\w/]+\.py)(?:::(\w+))?`", text)
    assert len(places) > 20
    for path, name in places:
        assert f"def {name}" in (ROOT / path).read_text(encoding="utf-8"), f"{path}::{name}"
