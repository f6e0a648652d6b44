import pytest

from pnebench.games import InputError
from pnebench.suite.units import parse_memory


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
