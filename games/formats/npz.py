"""The .npz game file: the game's own arrays, for large games.

`numpy.load` would allocate whatever a header claims, so the members are read here, each after its checks.
"""

import json
import math
import tokenize
import warnings
import zipfile
import zlib
from pathlib import Path
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError
from ...core.text import MAX_TEXT_BYTES
from ..compact.description import MAX_DESCRIPTION, Description
from ..game import Game
from ..payoffs import Payoffs
from ..scopes import check_scopes, table_offsets
from .header import FORMAT, parse_document, version_of
from .numbers import number_words, scan_numbers

MAX_SCOPE_ENTRIES = 2**28

_BEST_DEFLATE_RATIO = 1032
_BLOCK = 2**24
_KINDS = {"iu": "integers", "biuf": "numbers", "u": "bytes"}
# What zipfile and NumPy's header parser raise for damaged files.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    EOFError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)


def write_npz(game: Game, file: BinaryIO) -> None:
    held, words = game.description, {"title": game.title, "names": game.names, "labels": game.labels}
    arrays: dict[str, Any] = {"strategies": game.strategies, "scope_offsets": game.scope_offsets, "scopes": game.scopes}
    arrays |= _number_arrays("payoff", held.numbers)
    if not game.is_tabular:
        arrays |= _number_arrays("weight", held.weights)
        arrays |= {"kinds": held.kinds, "offsets": held.offsets, "code_offsets": held.code_offsets, "code": held.code}
    np.savez(file, header=_as_bytes(json.dumps({"format": FORMAT, "version": version_of(game), **words})), **arrays)


def _number_arrays(noun: str, numbers: Payoffs) -> dict[str, NDArray[Any]]:
    """Python's own numbers go as text, since NumPy would pickle them."""
    if numbers.dtype == object:
        return {f"{noun}_text": _as_bytes(" ".join(number_words(numbers)))}
    return {f"{noun}s": numbers}


def _as_bytes(text: str) -> NDArray[np.uint8]:
    return np.frombuffer(text.encode(), dtype=np.uint8)


def read_npz(path: Path) -> Game:
    try:
        size, file = path.stat().st_size, path.open("rb")
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    try:
        with file, zipfile.ZipFile(file) as archive:
            return _game(_Members(archive, size))
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"not a whole .npz file: {' '.join(str(error).split())[:200]}") from None


class _Members:
    def __init__(self, archive: zipfile.ZipFile, size: int):
        self._archive, self._size = archive, size

    def __contains__(self, name: str) -> bool:
        return f"{name}.npy" in self._archive.namelist()

    def text(self, name: str) -> str:
        return self.array(name, "u", MAX_TEXT_BYTES).tobytes().decode()

    def numbers(self, noun: str, limit: int) -> Payoffs:
        if f"{noun}_text" in self:
            return scan_numbers(self.text(f"{noun}_text"))
        return self.array(f"{noun}s", "biuf", limit)

    def integers(self, name: str, dtype: type[np.integer[Any]], limit: int) -> NDArray[Any]:
        array, bounds = self.array(name, "iu", limit), np.iinfo(dtype)
        if int(array.min(initial=0)) < bounds.min or int(array.max(initial=0)) > bounds.max:
            raise InputError(f"the array {name!r} must hold integers from {bounds.min:,} to {bounds.max:,}")
        return array.astype(dtype, copy=False)

    def array(self, name: str, kinds: str, limit: int) -> NDArray[Any]:
        if name not in self:
            raise InputError(f"not a game file: it has no array {name!r}")
        info = self._archive.getinfo(f"{name}.npy")
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"the array {name!r} is compressed in a way that NumPy does not use")
        with self._archive.open(info) as member:
            shape, dtype = _array_header(member)
            if dtype.hasobject:
                raise InputError(f"the array {name!r} holds pickled objects, which are never loaded")
            if dtype.kind not in kinds or len(shape) != 1:
                raise InputError(f"the array {name!r} must be a flat array of {_KINDS[kinds]}")
            if shape[0] > limit:
                raise InputError(f"the array {name!r} claims {shape[0]:,} entries; at most {limit:,} belong there")
            claimed = math.prod(shape) * dtype.itemsize
            ratio = 1 if info.compress_type == zipfile.ZIP_STORED else _BEST_DEFLATE_RATIO
            if claimed != info.file_size - member.tell() or claimed > ratio * self._size:
                raise InputError(f"the array {name!r} claims {claimed:,} bytes, which the file does not hold")
            data = np.empty(claimed, dtype=np.uint8)
            for start in range(0, claimed, _BLOCK):
                block = data[start : start + _BLOCK]
                block.data[:] = member.read(len(block))
        return data.view(dtype)


def _array_header(member: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    npy: Any = np.lib.format
    read = npy.read_array_header_1_0 if npy.read_magic(member) == (1, 0) else npy.read_array_header_2_0
    # NumPy warns of a damaged header on its way to refusing it.
    with warnings.catch_warnings(action="ignore"):
        shape, _, dtype = read(member)
    return shape, dtype


def _game(members: _Members) -> Game:
    header = parse_document(members.text("header"), ("title", "names", "labels"))
    strategies, offsets, scopes = (
        members.array(name, "iu", MAX_SCOPE_ENTRIES) for name in ("strategies", "scope_offsets", "scopes")
    )
    check_scopes(strategies, offsets, scopes)
    offsets = offsets.astype(np.int64)
    labels = _tuple(header.get("labels"), "labels")
    if labels is not None:
        labels = tuple(_tuple(own, "labels") for own in labels)
    words = _tuple(header.get("names"), "names"), labels, header.get("title", "")
    if header["version"] > 1:
        return Game(strategies, offsets, scopes, None, *words, description=_description(members, len(strategies)))
    if "kinds" in members:
        raise InputError('compact payoffs need "version": 2')
    entries = int(table_offsets(strategies, offsets, scopes)[-1])
    return Game(strategies, offsets, scopes, members.numbers("payoff", entries), *words)


def _description(members: _Members, players: int) -> Description:
    offsets = members.integers("offsets", np.int64, players + 1)
    code_offsets = members.integers("code_offsets", np.int64, players + 1)
    return Description(
        members.integers("kinds", np.uint8, players),
        offsets,
        members.numbers("payoff", min(int(offsets.max(initial=0)), MAX_DESCRIPTION)),
        members.numbers("weight", MAX_DESCRIPTION),
        code_offsets,
        members.integers("code", np.int32, min(int(code_offsets.max(initial=0)), MAX_SCOPE_ENTRIES)),
    )


def _tuple(value: object, key: str) -> tuple[Any, ...] | None:
    if not isinstance(value, list | None):
        raise InputError(f'"{key}" in the header must be a list or null')
    return None if value is None else tuple(value)
