"""Keeping the embedded MLflow store usable: where it now lies, and for today's MLflow."""

import re
import shutil
import sqlite3
import subprocess
import sys
import warnings
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from pipeline.store.atomic import replacing

_PLACES = {"experiments": "artifact_location", "runs": "artifact_uri"}


def revision(store: Path) -> str | None:
    """Of its schema; None if it is no store of MLflow's."""
    with (
        suppress(sqlite3.DatabaseError, TypeError),
        closing(sqlite3.connect(store, timeout=60)) as db,
    ):
        return str(db.execute("SELECT version_num FROM alembic_version").fetchone()[0])
    return None


def upgrade(store: Path, uri: str) -> None:
    """After a backup. If that fails, only the backup stays, and the Parquet makes a new store."""
    names = (store.with_name(f"mlflow.db.backup{number or ''}") for number in count())
    backup = next(name for name in names if not name.exists())
    shutil.copy2(store, backup)
    command = [sys.executable, "-m", "mlflow", "db", "upgrade", uri]
    if revision(store) and not subprocess.run(command, capture_output=True).returncode:
        warnings.warn(f"{store} was upgraded for this MLflow. As it was: {backup}", stacklevel=1)
        return
    store.unlink()
    warnings.warn(
        f"{store} could not be upgraded for this MLflow, and is kept as {backup}. A new store is "
        "rebuilt from the Parquet: cats dashboard logs every results folder again",
        stacklevel=1,
    )


def bring_home(store: Path) -> None:
    """MLflow stores absolute paths, so a copy would write into the original's artifacts."""
    home = (store.resolve().parent / "mlartifacts").as_uri()

    def moved(uri: str | None) -> str | None:
        return uri and re.sub(r"^file:.*/mlartifacts(?=/|$)", lambda _: home, uri)

    with closing(sqlite3.connect(store, timeout=60)) as db, db:
        db.create_function("moved", 1, moved)
        for table, column in _PLACES.items():
            if db.execute(f"SELECT 1 FROM {table} WHERE {column} != moved({column})").fetchone():
                db.execute(f"UPDATE {table} SET {column} = moved({column})")


def keep_blank(store: Path, blank: Path) -> None:
    """MLflow takes seconds to make its tables, so the next new store is a copy of this one."""
    with suppress(OSError, sqlite3.Error), closing(sqlite3.connect(":memory:")) as copy:
        copy.deserialize(store.read_bytes())
        with copy:
            copy.execute("DELETE FROM experiments")  # The default one holds the store's path.
        blank.parent.mkdir(exist_ok=True)
        with replacing(blank) as file:
            file.write(copy.serialize())
