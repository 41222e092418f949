"""Published studies in MLflow: an experiment for each, and one to start from."""

import signal
import sys
from collections.abc import Mapping, Sequence
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from pipeline.analysis.summary import Summary, cells_in, opened
from pipeline.config.digests import digest
from pipeline.planning.provenance import usable_cpus
from pipeline.views.dashboard import notes, runs, view
from pipeline.views.dashboard.client import NOTE, FinishedRun, Tracker, lock
from pipeline.views.dashboard.notes import Study

_START, _STUDY = "Start here", "cats.study"


def start_page(tracker: Tracker, studies: Sequence[Study], loaded: int) -> str:
    """Its link."""
    experiment = tracker.experiment(_START)
    links = {study: view.link(tracker.experiment(study.title)) for study in studies}
    view.describe_start(tracker, experiment, notes.of_start(links, loaded))
    return view.link(experiment)


def load_studies(tracker: Tracker, studies: Mapping[Study, Sequence[Path]]) -> None:
    """Other processes draw the reports, while this one logs the figures."""
    ignoring = (signal.SIGINT, signal.SIG_IGN)
    with get_context("spawn").Pool(min(usable_cpus(), 4), signal.signal, ignoring) as pool:
        drawn: list[tuple[str, Summary, Path, Any]] = []
        for done, (study, folders) in enumerate(studies.items(), 1):
            with lock(tracker.output):
                for parent, summary, folder in _log_study(tracker, study, folders, done):
                    if runs.lacks_report(tracker, parent, summary):
                        report = pool.apply_async(runs.report_of, (summary, folder))
                        drawn.append((parent, summary, folder, report))
                start_page(tracker, list(studies), done)
            print(f"Loaded {done} of {len(studies)}: {study.title}", file=sys.stderr, flush=True)
        for parent, summary, folder, report in drawn:
            runs.attach_report(tracker, parent, summary, folder, report.get())


def _log_study(
    tracker: Tracker, study: Study, folders: Sequence[Path], number: int
) -> list[tuple[str, Summary, Path]]:
    experiment = tracker.experiment(study.title)
    logged = [
        (runs.log_runs(tracker, experiment, x, folder), x, folder) for folder, x in opened(folders)
    ]
    summaries = [summary for _, summary, _ in logged]
    reports = {x.results.name: view.report_link(experiment, parent) for parent, x, _ in logged}
    swept = {
        key: link
        for parent, x, _ in reversed(logged)
        for key, link in runs.sweep_links(tracker, experiment, parent, x).items()
    }
    view.describe(tracker, experiment, notes.of_study(study, summaries, reports, swept), summaries)

    directions = [cell.direction for cell in cells_in(summaries)]
    counts = {
        "comparisons": len(directions),
        "gains": directions.count(1),
        "losses": directions.count(-1),
    }
    counts["solves"] = sum(len(summary.solves) for summary in summaries)
    start = tracker.experiment(_START)
    note = f"{study.answer} **[Open the study]({view.link(experiment)})**"
    tags = {_STUDY: digest(study.name), runs.ORDER: f"{number:04}", NOTE: note}
    if known := tracker.runs_tagged(start, _STUDY, tags[_STUDY]):
        tracker.log(tracker.restore(known[0]), {}, counts, tags)
    else:
        tracker.add(start, [FinishedRun(study.title, {}, counts, tags)])
    return logged
