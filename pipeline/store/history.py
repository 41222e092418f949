"""Every solve that a results folder has seen, whichever plan it was for."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from pipeline.errors import InputError
from pipeline.store import journal
from pipeline.store.results import JOURNAL, Results

_IDENTITY = ("key", "machine")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system releases the lock when its process ends, however that happens."""
    (folder / JOURNAL).parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock((folder / JOURNAL).with_name("lock"))
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"{folder}: another run is writing there; wait, or set another name"
        ) from None
    try:
        yield
    finally:
        lock.release()


def read_history(folder: Path) -> Results:
    """The visible files count too, so that a copy of just those can be continued."""
    history = Results.read(folder).updated(Results.read((folder / JOURNAL).parent), _IDENTITY)
    recent = Results(*journal.read(folder / JOURNAL), {})
    return history.updated(recent, _IDENTITY) if len(recent.solves) else history


def write_history(folder: Path, history: Results, current: Results) -> None:
    """The journal goes only when all that it held is in Parquet."""
    Results(history.solves, history.cuts, {}).write((folder / JOURNAL).parent)
    current.write(folder)
    (folder / JOURNAL).unlink(missing_ok=True)
