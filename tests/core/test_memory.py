import pytest

from pnebench.core import memory
from pnebench.core.memory import parse_memory
from pnebench.games import InputError


@pytest.mark.parametrize(
    ("text", "size"),
    [("2GB", 2 * 10**9), (" 2 g ", 2 * 10**9), ("1.5GiB", 3 * 2**29), ("500mb", 5 * 10**8), (10**9, 10**9)],
)
def test_sizes_are_decimal_unless_they_say_otherwise(text, size):
    assert parse_memory(text) == size


@pytest.mark.parametrize("text", ["", "lots", "-1GB", "0GB", "2048", "1,5GB", "9" * 400])
def test_what_is_no_sensible_size_is_refused(text):
    with pytest.raises(InputError, match="2GB"):
        parse_memory(text)


V2 = {"memory.max": "9000000", "memory.current": "5000000", "memory.stat": "anon 2000000\ninactive_file 3000000"}
V1 = {"memory.limit_in_bytes": "7000000"}


@pytest.mark.parametrize(
    ("own", "group", "files"),
    [
        ("0::/slurm/job_7/step_0", "slurm/job_7", V2),
        ("0::/user.slice/run.scope", "user.slice/run.scope", V2),
        ("0::/seen/from/the/host", "", V2),
        ("5:cpu:/other\n4:memory:/slurm/job_7/step_0", "memory/slurm/job_7", V1),
    ],
)
def test_the_limit_of_any_group_above_this_process_counts(own, group, files, tmp_path, monkeypatch):
    (tmp_path / "own").write_text(own)
    for folder, content in ((group, files), ("slurm/job_8", {"memory.max": "1"}), ("slurm", {"memory.max": "max"})):
        (tmp_path / folder).mkdir(parents=True, exist_ok=True)
        for name, text in content.items():
            (tmp_path / folder / name).write_text(text)
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_GROUPS", tmp_path)
    assert (memory.free_memory(), memory.default_memory_limit()) == (7_000_000, 5_600_000)
