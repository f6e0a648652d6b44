import os

import pytest

from pnebench.core.text import atomic_write, read_text
from pnebench.widths import InputError

TEXT = "from,to\nZoë,“Große” Straße\nconceição,Hääyö\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_common_encodings_and_line_ends_give_the_same_text(saved, encoding, ending):
    assert read_text(saved("a.txt", TEXT.replace("\n", ending).encode(encoding))) == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"a\n" + "Киев".encode("cp1251"), "line 2.*UTF-8"),
        ("Zoë\n".encode() + "Zoë".encode("cp1252"), "line 2.*mixes encodings"),
        (b"PK\x03\x04\x14\x00\x06\x00 and more", "binary"),
    ],
)
def test_text_that_would_be_garbled_is_refused(saved, data, cause):
    with pytest.raises(InputError, match=cause):
        read_text(saved("a.txt", data))


def test_unusable_paths_are_named(tmp_path):
    for path in (tmp_path, tmp_path / "absent" / "a.txt"):
        with pytest.raises(InputError, match="cannot read"):
            read_text(path)
        with pytest.raises(InputError, match="cannot write"), atomic_write(path):
            pass


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(saved):
    path = saved("a.txt", "old")

    def write():
        with atomic_write(path) as file:
            file.write(b"new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write()
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links and file modes")
def test_a_write_keeps_links_and_permissions(saved):
    path = saved("a.txt", "old")
    path.chmod(0o640)
    link = path.with_name("link.txt")
    link.symlink_to(path)
    with atomic_write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, "new", 0o640)
