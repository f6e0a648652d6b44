import os
import subprocess
import sys

import pytest

KERNEL = "from pnebench.core.compiled import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"
CALL = "from mine.outer import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


@pytest.fixture
def package(tmp_path):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/numbers.py").write_text("STEP = 10")
    (tmp_path / "mine/inner.py").write_text(KERNEL.format("from .numbers import STEP", "inner", "STEP + 1"))
    (tmp_path / "mine/outer.py").write_text(KERNEL.format("from .inner import inner", "outer", "inner()"))
    return tmp_path / "mine"


def call(package, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", "-c", CALL]
    return subprocess.run(command, cwd=package.parent, env=inherited | environment, capture_output=True, text=True)


def test_a_cached_kernel_follows_changes_in_other_files(package):
    assert [call(package).stdout.split() for _ in range(2)] == [["11", "0"], ["11", "1"]]
    (package / "numbers.py").write_text("STEP = 20")
    assert call(package).stdout.split() == ["21", "0"]


def test_an_installation_gets_no_files_that_pip_would_leave_behind(package, tmp_path):
    """Python would take the folders that hold them for the package, and prefer those to an editable installation."""
    (tmp_path / "site-packages").mkdir()
    installed = package.rename(tmp_path / "site-packages/mine")
    before, home = set(installed.rglob("*")), str(tmp_path / "home")
    runs = [call(installed, HOME=home, XDG_CACHE_HOME=home, LOCALAPPDATA=home) for _ in range(2)]
    assert [run.stdout.split() for run in runs] == [["11", "0"], ["11", "1"]]
    assert set(installed.rglob("*")) == before


def test_without_a_writable_folder_kernels_compile_in_memory_and_say_so_once(package):
    # Permissions do not stop root, but a file in a folder's place does.
    (blocked := package / "__pycache__").touch()
    run = call(package, HOME=str(blocked), XDG_CACHE_HOME=str(blocked), LOCALAPPDATA=str(blocked))
    assert (run.stdout.split(), run.stderr.count("NUMBA_CACHE_DIR")) == (["11", "0"], 1)
