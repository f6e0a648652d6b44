import shlex
import sys
import tempfile

import pytest


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Makes the spec of a script, and checks afterwards that no temporary file is left."""
    scratch = tmp_path / "temporary files"
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))

    def spec(source, arguments="", solver="sat"):
        script = tmp_path / "my solver.py"
        script.write_text(source)
        return f"{solver}:command={shlex.join([sys.executable, '-S', str(script)])} {arguments}"

    yield spec
    assert not list(scratch.iterdir())
