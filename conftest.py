"""Options and fixtures for the whole test suite."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import fresh_forks
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=HealthCheck,
)
settings.load_profile("seeded")

# A shell starts background jobs with Ctrl-C ignored, and the processes that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

SOLVER_TESTS = Path(__file__).parent / "tests/solvers"


def pytest_addoption(parser):
    parser.addoption("--benchmark", action="store_true", help="run the benchmarks instead of the tests")


def pytest_collection_modifyitems(config, items):
    timed = [item for item in items if "benchmark" in getattr(item, "fixturenames", ())]
    if config.getoption("--benchmark"):
        config.hook.pytest_deselected(items=[item for item in items if item not in timed])
        items[:] = timed
    else:
        for item in timed:
            item.add_marker(pytest.mark.skip(reason="benchmarks run with --benchmark"))


def is_solver_test(item):
    return item.path.is_relative_to(SOLVER_TESTS)


@pytest.fixture(scope="session")
def compiler(request):
    """Compiles the solvers beside the tests that come before theirs. With an empty cache that takes a minute."""
    items = request.session.items
    if is_solver_test(items[0]) or not any(map(is_solver_test, items)):
        yield None
        return
    no_games = [sys.executable, fresh_forks.__file__, "0", "0", "jt", *fresh_forks.HEURISTICS]
    with subprocess.Popen(no_games, stdout=subprocess.DEVNULL) as process:
        yield process
        process.kill()


@pytest.fixture(scope="module", autouse=True)
def _solver_tests_wait_for_the_compiler(request, compiler):
    if compiler and is_solver_test(request.node):
        compiler.wait()


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public games, graphs and hypergraphs with known answers."""
    folder = os.environ.get("PNEBENCH_REFERENCE_DATA")
    if not folder:
        pytest.skip("PNEBENCH_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder).resolve()
