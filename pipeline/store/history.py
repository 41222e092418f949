"""Every solve that a results folder has seen, whichever plan it was for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from filelock import FileLock, Timeout

from pipeline.errors import InputError
from pipeline.store import journal
from pipeline.store.results import JOURNAL, SOLVES_FILE, Results
from pipeline.store.schema import SOLVES, read_table

_IDENTITY = ("key", "machine")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system releases the lock when its process ends, however that happens."""
    (folder / JOURNAL).parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock((folder / JOURNAL).with_name("lock"))
    try:
        lock.acquire(timeout=0.1)  # A dashboard may be trying it just now.
    except Timeout:
        raise InputError(
            f"{folder}: another run is writing there; wait, or set another name"
        ) from None
    try:
        yield
    finally:
        lock.release()


def is_being_written(folder: Path) -> bool:
    if not (folder / JOURNAL).with_name("lock").exists():
        return False
    try:
        with locked(folder):
            return False
    except InputError:
        return True
    except OSError:  # A folder that is read-only.
        return False


def read_history(folder: Path) -> Results:
    """The visible files count too, so that a copy of just those can be continued."""
    history = Results.read((folder / JOURNAL).parent)
    known = pc.is_in(_solve_ids(folder), history.solves["solve_id"].combine_chunks())
    if not pc.all(known, min_count=0).as_py():
        history = Results.read(folder).updated(history, _IDENTITY)
    return with_journal(history, folder)


def with_journal(history: Results, folder: Path) -> Results:
    return history.updated(Results.of_entries(journal.entries(folder / JOURNAL), {}), _IDENTITY)


def write_history(folder: Path, history: Results, current: Results | None) -> None:
    """The journal goes only when all that it held is in Parquet."""
    hidden = (folder / JOURNAL).parent
    if not _solve_ids(hidden).equals(history.solves["solve_id"]):
        replace(history, about={}).write(hidden)
    if current is not None:
        current.write(folder)
    (folder / JOURNAL).unlink(missing_ok=True)


def _solve_ids(folder: Path) -> pa.ChunkedArray:
    return read_table(folder / SOLVES_FILE, pa.schema([SOLVES.field("solve_id")]))[0]["solve_id"]
