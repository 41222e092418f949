"""A parent run for each results folder, and a child run for each of its cells."""

import platform
import re
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit
from urllib.request import url2pathname

from pipeline.analysis.cells import Cell, metrics
from pipeline.analysis.pairs import CELL
from pipeline.analysis.summary import Summary
from pipeline.analysis.sweeps import settings_of, sweeps
from pipeline.config.digests import digest
from pipeline.store.results import CUTS_FILE, REPORT_FILE, SOLVES_FILE, TRACES_FILE
from pipeline.views.dashboard import notes, view
from pipeline.views.dashboard.client import NOTE, PARENT, FinishedRun, Tracker, named_uri
from pipeline.views.report.stamp import is_current, stamp
from pipeline.views.sentences import effect, explain

ORDER, PROGRESS, RESULTS = "cats.order", "progress", "cats.results"
_FOLDER, _CELL, _CURRENT, _REPORT = "cats.folder", "cats.cell", "cats.current", "cats.report"


def parent_run(tracker: Tracker, experiment: str, name: str, folder: Path) -> str:
    """The folder's one run, which is made or restored if need be."""
    place, output = folder.resolve(), tracker.output.resolve()
    # A folder beside the store is the same one after both have moved.
    beside = place.parent == output and not named_uri()
    identity = digest(place.name) if beside else digest(platform.node(), str(place))
    for run in tracker.runs_tagged(experiment, _FOLDER, identity):
        return tracker.restore(run)
    tags = {_FOLDER: identity, "folder": str(folder), ORDER: f"{name}/{identity}"}
    run = tracker.start(experiment, name, tags)
    tracker.log(run, {"name": name}, {}, {})
    return run


def log_runs(tracker: Tracker, experiment: str, summary: Summary, folder: Path) -> str:
    """Bring a folder's runs up to date, and give its parent. Doing so again makes no new ones.

    A parameter or metric cannot be taken back, so the runs of earlier results go to MLflow's bin.
    They are no longer current, and whoever restores one keeps it.
    """
    results, client = summary.results, tracker.client
    parent = parent_run(tracker, experiment, results.name, folder)
    oldest_first = tracker.runs_tagged(experiment, PARENT, parent)[::-1]
    children = {run.data.tags.get(_CELL): run for run in oldest_first}
    own, link = client.get_run(parent), view.report_link(experiment, parent)
    new = []
    for at, (cell, name) in enumerate(zip(summary.cells, run_names(summary.cells), strict=True)):
        identity = _identity(summary, cell)
        if identity in children and children[identity].info.status == "FINISHED":
            run = tracker.restore(child := children.pop(identity))
            if child.data.tags[_CURRENT] != "yes":
                client.set_tag(run, _CURRENT, "yes")
            continue
        tags = {PARENT: parent, _CELL: identity, _CURRENT: "yes", "verdict": cell.verdict}
        tags |= {ORDER: f"{own.data.tags[ORDER]}/{at:06}", NOTE: notes.of_cell(explain(cell), link)}
        labels = {"name": results.name} | {axis: getattr(cell, axis) for axis in CELL}
        new.append(
            FinishedRun(name, labels | settings_of(cell, results.about), metrics(cell), tags)
        )
    tracker.add(experiment, new)
    for old in (run for run in children.values() if run.data.tags.get(_CURRENT) == "yes"):
        client.set_tag(tracker.restore(old), _CURRENT, "no")
        client.delete_run(old.info.run_id)
    if own.data.tags.get(RESULTS) != results.digest:
        counts = {"solves": len(summary.solves), "missing": results.missing}
        counts |= {x: len(getattr(summary, x)) for x in ("errors", "contradictions", "unverified")}
        tags = {f"version.{key}": value for key, value in results.about["versions"].items()}
        tags |= {PROGRESS: notes.progress(len(summary.solves), results.about["planned"])}
        tags |= {NOTE: notes.of_run(summary, link, {}), RESULTS: results.digest}
        client.set_terminated(
            parent, "FAILED" if summary.errors or summary.contradictions else "FINISHED"
        )
        client.update_run(parent, name=results.name[:250])
        tracker.log(parent, {}, counts, tags)
    return parent


def sweep_links(tracker: Tracker, experiment: str, parent: str, summary: Summary) -> dict[str, str]:
    """By swept setting, MLflow's comparison of the cells along it that hold the largest gain."""
    swept = sweeps(summary.cells, summary.results.about, 1)
    children = tracker.runs_tagged(experiment, PARENT, parent) if swept else []
    ids = {run.data.tags.get(_CELL): run.info.run_id for run in children}
    links = {}
    for (key,), group in list(swept.items())[:2]:
        cells = list(max(group, key=lambda x: max(map(effect, x.cells.values()))).cells.values())
        links[key] = view.compare_link(
            experiment, [ids[_identity(summary, cell)] for cell in cells[:12]]
        )
    return links


def _identity(summary: Summary, cell: Cell) -> str:
    return digest(summary.results.digest, cell.name)


def run_names(cells: Sequence[Cell]) -> list[str]:
    """Without the parts that all cells share, and with the part that differs most in front."""
    axes = ("treatment", "family", "solver")
    kinds = {axis: len({getattr(cell, axis) for cell in cells}) for axis in axes}
    kept = [x for x in sorted(axes, key=lambda x: -kinds[x]) if kinds[x] > 1 or x == "treatment"]
    return [
        " · ".join(getattr(cell, x) for x in kept if (x, cell.solver) != ("solver", "default"))
        for cell in cells
    ]


def lacks_report(tracker: Tracker, parent: str, summary: Summary) -> bool:
    """A file of our own store is looked at, since a copy of the folder may have written there."""
    run = tracker.client.get_run(parent)
    place = Path(url2pathname(urlsplit(run.info.artifact_uri).path))
    is_there = bool(named_uri()) or is_current(place / REPORT_FILE, [summary])
    return not is_there or run.data.tags.get(_REPORT) != stamp([summary])


def report_of(summary: Summary, folder: Path) -> str:
    """The folder's report if that is current, and else a new one. The folder is not written to."""
    if is_current(folder / REPORT_FILE, [summary]):
        return (folder / REPORT_FILE).read_text()
    from pipeline.views.report.page import render_report  # Matplotlib is slow to import.

    return render_report([summary])


def attach_report(
    tracker: Tracker, parent: str, summary: Summary, folder: Path, report: str
) -> None:
    """With its figures as files, and the Parquet."""
    with TemporaryDirectory() as scratch:
        staged = Path(scratch)
        (staged / REPORT_FILE).write_text(report)
        (staged / "visuals").mkdir()  # Named to sort after the report.
        for name, text in re.findall(
            r'<figure data-name="(\w+)">\s*(<svg.*?</svg>)', report, re.DOTALL
        ):
            (staged / "visuals" / f"{name}.svg").write_text(text)
        tracker.client.log_artifacts(parent, scratch)
    for file in (folder / name for name in (SOLVES_FILE, CUTS_FILE, TRACES_FILE)):
        if file.exists():
            tracker.client.log_artifact(parent, str(file))
    tracker.client.set_tag(parent, _REPORT, stamp([summary]))
