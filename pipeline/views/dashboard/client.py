"""The one place that imports MLflow."""

import logging
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from time import time
from typing import Any, NamedTuple
from urllib.parse import quote
from uuid import uuid4

from filelock import FileLock

from pipeline.store.atomic import replacing
from pipeline.views.dashboard.script import with_our_script
from pipeline.views.dashboard.store import bring_home, keep_blank, revision, upgrade

NO_TELEMETRY = {"MLFLOW_DISABLE_TELEMETRY": "true", "DO_NOT_TRACK": "true"}
LONGEST_TAG, _LONGEST_VALUE, _LONGEST_NAME = 5000, 500, 250
NOTE, PARENT = "mlflow.note.content", "mlflow.parentRunId"
VIEW, _OURS = "mlflow.sharedViewState.cats", "cats.experiment"  # Either marks an experiment ours.


def named_uri() -> str | None:
    return os.environ.get("MLFLOW_TRACKING_URI") or None


def tracking_uri(output: Path) -> str:
    path = str(output.resolve() / "mlflow.db")
    # Only what the address would misread is quoted, since MLflow makes the folder by this name.
    return named_uri() or "sqlite:///" + "".join(quote(x) if x in "%?" else x for x in path)


class FinishedRun(NamedTuple):
    name: str
    params: Mapping[str, Any]
    metrics: Mapping[str, float]
    tags: Mapping[str, str]


class Tracker:
    """MLflow's store for one output folder. Hold `lock(output)` while writing to it."""

    def __init__(self, output: Path) -> None:
        os.environ.update(NO_TELEMETRY, MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT="true")
        os.environ.setdefault("MLFLOW_LOGGING_LEVEL", "ERROR")
        os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")
        os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "20")
        import mlflow

        logging.getLogger("alembic").setLevel(logging.ERROR)
        self.output, self._entities = output, mlflow.entities
        store = output / "mlflow.db"
        blank = Path(__file__).with_name("__pycache__") / f"mlflow-{mlflow.__version__}.db"
        if not named_uri() and store.is_file():
            wanted = revision(blank) if blank.exists() else None
            if revision(store) != (wanted or _latest_revision(mlflow)):
                upgrade(store, tracking_uri(output))
            if store.exists():
                bring_home(store)
            # MLflow remembers where a run's artifacts go by its id, which a copy shares.
            getattr(mlflow.tracking._tracking_service.utils, "_artifact_repos_cache", {}).clear()
        is_new = not named_uri() and not store.exists()
        if is_new and blank.exists():
            with replacing(store) as file:
                file.write(blank.read_bytes())
        self.client = mlflow.MlflowClient(tracking_uri(output), tracking_uri(output))
        if is_new and not blank.exists():
            keep_blank(store, blank)

    def experiment(self, name: str) -> str:
        """The id of the experiment of that name, which is made or restored if need be.

        On a shared server, one that is not ours is left alone, and ours gets a longer name.
        """
        found = self.client.get_experiment_by_name(name := name[:_LONGEST_NAME])
        if found and named_uri() and not {_OURS, VIEW} & found.tags.keys():
            return self.experiment(f"CATS: {name}")
        if not found:
            artifacts = None if named_uri() else (self.output.resolve() / "mlartifacts").as_uri()
            kind = {"mlflow.experimentKind": "custom_model_development"}  # Or it opens as GenAI.
            return str(self.client.create_experiment(name, artifacts, kind | {_OURS: "yes"}))
        if found.lifecycle_stage != "active":
            self.client.restore_experiment(found.experiment_id)
        return str(found.experiment_id)

    def runs_tagged(self, experiment: str, tag: str, digest: str) -> list[Any]:
        """Deleted ones too, the newest first.

        `digest` is ours, so no user's text enters the query.
        """
        query, every = f"tags.`{tag}` = '{digest}'", self._entities.ViewType.ALL
        return list(self.client.search_runs([experiment], query, every, max_results=50_000))

    def start(self, experiment: str, name: str, tags: Mapping[str, str]) -> str:
        name, _, _, tags = _fitted(FinishedRun(name, {}, {}, tags))
        return str(self.client.create_run(experiment, tags=tags, run_name=name).info.run_id)

    def restore(self, run: Any) -> str:
        if run.info.lifecycle_stage != "active":
            self.client.restore_run(run.info.run_id)
        return str(run.info.run_id)

    def log(
        self,
        run: str,
        params: Mapping[str, Any],
        metrics: Mapping[str, float],
        tags: Mapping[str, str],
    ) -> None:
        entities, now = self._entities, int(1000 * time())
        _, params, metrics, tags = _fitted(FinishedRun("", params, metrics, tags))
        self.client.log_batch(
            run,
            [entities.Metric(key, value, now, 0) for key, value in metrics.items()],
            [entities.Param(key, value) for key, value in params.items()],
            [entities.RunTag(key, value) for key, value in tags.items()],
        )

    def add(self, experiment: str, runs: Sequence[FinishedRun]) -> None:
        """MLflow's client takes 50 ms a run, so our own store gets them all in one transaction."""
        if not named_uri():
            self._insert(experiment, [_fitted(run) for run in runs])
            return
        for name, params, metrics, tags in runs:
            self.log(run := self.start(experiment, name, tags), params, metrics, {})
            self.client.set_terminated(run)

    def _insert(self, experiment: str, runs: Sequence[FinishedRun]) -> None:
        from mlflow.store.tracking.dbmodels import models

        now, place = int(1000 * time()), self.client.get_experiment(experiment).artifact_location
        shared = {"experiment_id": int(experiment), "status": "FINISHED", "user_id": "unknown"}
        shared |= {"start_time": now, "end_time": now, "source_type": "UNKNOWN"}
        measured = {"timestamp": now, "step": 0, "is_nan": False}
        tables = (models.SqlParam, models.SqlMetric, models.SqlLatestMetric, models.SqlTag)
        rows: dict[Any, list[dict[str, Any]]] = {table: [] for table in (models.SqlRun, *tables)}
        for name, params, metrics, tags in runs:
            own = {"run_uuid": (run := uuid4().hex)}
            rows[models.SqlRun].append(
                own | shared | {"name": name, "artifact_uri": f"{place}/{run}/artifacts"}
            )
            parts = (params, metrics, metrics, {**tags, "mlflow.runName": name})
            for table, part in zip(tables, parts, strict=True):
                more = own | measured if part is metrics else own
                rows[table] += ({"key": key, "value": x, **more} for key, x in part.items())
        with self.client._tracking_client.store.engine.begin() as connection:
            for table in filter(rows.get, rows):
                connection.execute(table.__table__.insert(), rows[table])


def _latest_revision(mlflow: Any) -> str | None:
    from alembic.script import ScriptDirectory

    folder = Path(mlflow.__file__).parent / "store/db_migrations"
    return ScriptDirectory(str(folder)).get_current_head()


def _fitted(run: FinishedRun) -> FinishedRun:
    """Within what MLflow takes."""
    return FinishedRun(
        run.name[:_LONGEST_NAME],
        {
            re.sub(r"[^A-Za-z0-9_.]", "_", key): str(x)[:_LONGEST_VALUE]
            for key, x in run.params.items()
        },
        {key: rounded(value) for key, value in run.metrics.items()},
        {key: value[:LONGEST_TAG] for key, value in run.tags.items()},
    )


def web_app() -> Any:
    """For `mlflow server --app-name cats`."""
    from mlflow.server.fastapi_app import app

    return with_our_script(app)


def lock(output: Path) -> FileLock:
    output.mkdir(parents=True, exist_ok=True)
    return FileLock(output / ".mlflow.lock")


def rounded(value: float) -> float:
    """To four digits, as MLflow shows all that it is given. A count stays whole."""
    return value if float(value).is_integer() else float(f"{value:.{4 if abs(value) >= 1 else 3}g}")
