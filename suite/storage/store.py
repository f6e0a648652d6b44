"""A folder's results.sqlite. Each row is committed as it arrives, and never edited."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TypeVar

import msgspec

from ...core.errors import InputError
from .records import Facts, Invocation, Row, RunKey

FILE_NAME = "results.sqlite"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"PNEB")
_KEY = "instance, seed, solver, task, profile_limit, repetition"
# Each `record` is the JSON of a class in records.py. `status` and `seconds` repeat the solver's word, for queries.
_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE invocations (id INTEGER PRIMARY KEY, record TEXT NOT NULL);
CREATE TABLE instances (name TEXT PRIMARY KEY, record TEXT NOT NULL);
CREATE TABLE runs (
    id INTEGER PRIMARY KEY,
    instance TEXT NOT NULL, seed INTEGER NOT NULL, solver TEXT NOT NULL, task TEXT NOT NULL,
    profile_limit INTEGER NOT NULL, repetition INTEGER NOT NULL,
    sweep TEXT NOT NULL, status TEXT NOT NULL, seconds REAL, record TEXT NOT NULL,
    UNIQUE ({_KEY})
);
CREATE TABLE replaced_runs (id INTEGER PRIMARY KEY, record TEXT NOT NULL);
COMMIT;
"""
_WITH_KEY = f"WHERE ({_KEY}) = (?, ?, ?, ?, ?, ?)"

T = TypeVar("T")


class Store:
    def __init__(self, connection: sqlite3.Connection):
        self._connection = connection
        self._invocation: Invocation | None = None

    def rows(self, instance: str | None = None) -> list[Row]:
        """The rows of one instance, or all, in the order of their arrival."""
        if instance is None:
            return self._records(Row, "SELECT record FROM runs ORDER BY id")
        return self._records(Row, "SELECT record FROM runs WHERE instance = ? ORDER BY id", instance)

    def sweeps(self) -> dict[RunKey, str]:
        """The name of each row's sweep."""
        return {row[:-1]: row[-1] for row in self._connection.execute(f"SELECT {_KEY}, sweep FROM runs")}

    def instances(self) -> dict[str, Facts]:
        found = self._connection.execute("SELECT name, record FROM instances")
        return {name: msgspec.json.decode(record, type=Facts) for name, record in found}

    def invocations(self) -> list[Invocation]:
        return self._records(Invocation, "SELECT record FROM invocations ORDER BY id")

    def begin(self, invocation: Invocation) -> None:
        """The invocation is stored with its first row, so that one which adds nothing leaves no trace."""
        self._invocation = invocation

    def set_instance(self, name: str, facts: Facts) -> None:
        with self._connection:
            self._connection.execute("INSERT OR REPLACE INTO instances VALUES (?, ?)", [name, _json(facts)])

    def add_row(self, row: Row, sweep: str) -> None:
        """Add a row, in place of an earlier one of the same run."""
        values = [*row.run.key, sweep, row.result.status, row.result.seconds.get("total"), _json(row)]
        with self._connection:
            if self._invocation:
                self._connection.execute("INSERT INTO invocations VALUES (NULL, ?)", [_json(self._invocation)])
                self._invocation = None
            self._set_aside([row.run.key])
            self._connection.execute("INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", values)

    def remove_rows(self, keys: Iterable[RunKey]) -> None:
        with self._connection:
            self._set_aside(list(keys))

    def rename_sweeps(self, names: dict[RunKey, str]) -> None:
        """A sweep's name is only a label, so it follows the suite file."""
        with self._connection:
            changes = [(name, *key) for key, name in names.items()]
            self._connection.executemany(f"UPDATE runs SET sweep = ? {_WITH_KEY}", changes)

    def _set_aside(self, keys: list[RunKey]) -> None:
        self._connection.executemany(f"INSERT INTO replaced_runs SELECT NULL, record FROM runs {_WITH_KEY}", keys)
        self._connection.executemany(f"DELETE FROM runs {_WITH_KEY}", keys)

    def _records(self, kind: type[T], query: str, *values: str) -> list[T]:
        decoder = msgspec.json.Decoder(kind)
        return [decoder.decode(record) for (record,) in self._connection.execute(query, values)]


@contextmanager
def reading(folder: Path) -> Iterator[Store]:
    """The store as it is at one moment, even while a run is adding to it."""
    if not (folder / FILE_NAME).is_file():
        raise InputError(f"{folder}: there is no {FILE_NAME} here; give the folder that `pnebench run` wrote")
    with _connected(folder / FILE_NAME) as connection:
        connection.execute("BEGIN")
        _check_format(connection, folder / FILE_NAME)
        yield Store(connection)


@contextmanager
def writing(folder: Path) -> Iterator[Store]:
    """The store, made if need be, with the folder locked against another run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None
    with _locked(folder), _connected(folder / FILE_NAME) as connection:
        if not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
            connection.executescript(_SCHEMA)
        _check_format(connection, folder / FILE_NAME)
        yield Store(connection)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """SQLite's lock works on every system, and goes with the process that holds it, so it is never stale."""
    with _connected(folder / ".lock") as lock:
        try:
            lock.executescript("PRAGMA busy_timeout = 0; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise InputError(f"{folder}: another run is using this folder; wait for it, or use another --out") from None
        yield


@contextmanager
def _connected(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(path, timeout=60)) as connection:
            yield connection
    except (sqlite3.DatabaseError, msgspec.DecodeError) as error:
        raise InputError(f"{path}: cannot use the store: {error}") from error


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise InputError(f"{path}: this is not a store of pnebench's results")
    if (version := connection.execute("PRAGMA user_version").fetchone()[0]) > FORMAT_VERSION:
        raise InputError(f"{path}: the store has format version {version}, and this pnebench reads {FORMAT_VERSION}")


def _json(record: msgspec.Struct) -> str:
    return msgspec.json.encode(record).decode()
