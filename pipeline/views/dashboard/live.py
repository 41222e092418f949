"""What MLflow shows of a run while it is going. A fault here never stops the solving."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Thread

from pipeline.config.digests import digest
from pipeline.config.settings import Settings
from pipeline.records import Trial
from pipeline.views.dashboard import notes, view
from pipeline.views.dashboard.client import NOTE, PARENT, FinishedRun, Tracker, lock
from pipeline.views.dashboard.runs import ORDER, PROGRESS, RESULTS, parent_run

_EVERY_SECONDS = 5


class LiveRun:
    """The folder's parent run, marked as running, with its progress."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._updated = settings, 0.0
        self._tracker: Tracker | None = None
        self._run = ""

    def __enter__(self) -> "LiveRun":
        return self

    def __exit__(self, fault: object, *_: object) -> None:
        if fault and self._tracker:
            with suppress(Exception):
                self._tracker.client.set_terminated(self._run, "KILLED")

    @contextmanager
    def starting(self, total: int) -> Iterator[None]:
        """MLflow takes seconds to start.

        It does so during the block, and before any solve is timed.
        """
        thread = Thread(target=self._start, args=(total,))
        thread.start()
        try:
            yield
        finally:
            thread.join()

    def _start(self, total: int) -> None:
        settings = self._settings
        with suppress(Exception), lock(settings.output):
            tracker = Tracker(settings.output)
            experiment = tracker.experiment(settings.name)
            self._run = parent_run(tracker, experiment, settings.name, settings.folder)
            self._show(tracker, 0, total)
            if NOTE not in tracker.client.get_experiment(experiment).tags:
                view.describe(
                    tracker, experiment, "This run is going. Its results come when it ends."
                )
            self._tracker = tracker

    def _show(self, tracker: Tracker, done: int, total: int) -> None:
        """In the run's name, as the table has no room for another column."""
        progress = notes.progress(done, total)
        tracker.client.update_run(self._run, "RUNNING", f"{self._settings.name[:200]}: {progress}")
        tracker.log(self._run, {}, {}, {RESULTS: "", PROGRESS: progress})

    def update(self, done: int, total: int) -> None:
        if self._tracker and time.monotonic() > self._updated + _EVERY_SECONDS:
            self._updated = time.monotonic()
            try:
                self._show(self._tracker, done, total)
            except Exception:  # It is tried again at the end, with a warning if it fails.
                self._tracker = None


def log_trial(trial: Trial, settings: Settings, metric: str) -> None:
    """As a child of the folder's run, once."""
    with suppress(Exception), lock(settings.output):
        tracker, identity = Tracker(settings.output), digest(str(settings.folder), metric, trial)
        experiment = tracker.experiment(settings.name)
        if not tracker.runs_tagged(experiment, "cats.trial", identity):
            parent = parent_run(tracker, experiment, settings.name, settings.folder)
            tags = {PARENT: parent, "cats.trial": identity, PROGRESS: f"trial {trial.state}"}
            order = tracker.client.get_run(parent).data.tags[ORDER]
            tags[ORDER] = f"{order}/trial{trial.number:06}"
            found = {} if trial.value is None else {f"trial_{metric}": trial.value}
            found["instances"] = trial.instances
            name = f"{trial.number}: trial, {trial.state}"
            tracker.add(experiment, [FinishedRun(name, trial.settings, found, tags)])
