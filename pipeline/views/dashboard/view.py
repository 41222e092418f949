"""The view that an experiment opens on, and links into MLflow's pages."""

import json
from collections.abc import Sequence
from importlib.metadata import entry_points
from typing import Any
from urllib.parse import quote

from pipeline.analysis.cells import metrics
from pipeline.analysis.summary import Summary, cells_in
from pipeline.analysis.sweeps import sweeps
from pipeline.views.dashboard.client import LONGEST_TAG, NOTE, VIEW, Tracker, named_uri

_NAME, _CREATED = "attributes.`Run Name`", "runDateAndNestInfo"
_COLUMNS = {  # With their widths, which fit a window of 1440 pixels.
    "tags.`verdict`": 98,
    "metrics.`speedup`": 84,
    "metrics.`speedup_low`": 108,
    "metrics.`speedup_high`": 114,
    "metrics.`runtime_improvement`": 160,
    "metrics.`cuts_per_instance`": 138,
    "metrics.`facet_rate`": 90,
}
_AT_ROOT = {  # These take the place of the times, where all solves stop at the root.
    "metrics.`root_gap_closed`": 130,
    "metrics.`gap_gained_low`": 126,
    "metrics.`gap_gained_high`": 130,
    "metrics.`closure_share`": 116,
}
_BARS = ("speedup", "runtime_improvement", "cuts_per_instance", "facet_rate")
_OF_A_PARENT = ("solves", "missing", "errors", "contradictions", "unverified")
_MOST_SWEPT = 2


def has_our_script() -> bool:
    """Whether the server is ours. The script is an entry point, which an older install lacks."""
    return not (named_uri() or "").startswith("http") and bool(
        entry_points(group="mlflow.app", name="cats")
    )


def link(experiment: str) -> str:
    """Without our script, only a link can name the view."""
    shared = "" if has_our_script() else "&viewStateShareKey=cats"
    return f"#/experiments/{experiment}/runs?workflowType=machine_learning{shared}"


def report_link(experiment: str, run: str) -> str:
    return f"#/experiments/{experiment}/runs/{run}/artifacts/report.html"


def compare_link(experiment: str, runs: Sequence[str]) -> str:
    lists = (quote(json.dumps(x, separators=(",", ":"))) for x in (runs, [experiment]))
    return "#/compare-runs?runs={}&experiments={}".format(*lists)


def describe_start(tracker: Tracker, experiment: str, note: str) -> None:
    columns = [f"metrics.`{name}`" for name in ("comparisons", "gains", "losses", "solves")]
    _store(tracker, experiment, note, {_NAME: 480}, columns)


def describe(
    tracker: Tracker, experiment: str, note: str, summaries: Sequence[Summary] = ()
) -> None:
    """Give the experiment its description and its view."""
    columns, kinds = _COLUMNS, {cell.at_root for cell in cells_in(summaries)}
    if kinds == {True}:
        verdict, *_, cuts, facets = _COLUMNS.items()
        columns = dict([verdict, *_AT_ROOT.items(), cuts, facets])
    section = {"uuid": "s", "name": "Model metrics", "columns": 2, "cardHeight": 400}
    view = {
        "runsHiddenMode": "FIRST_20_RUNS",
        "compareRunCharts": _charts(summaries, kinds),
        "compareRunSections": [section | {"display": True, "isReordered": True}],
        "isAccordionReordered": True,
    }
    widths = {_NAME: 275, _CREATED: 40} | columns | _AT_ROOT
    _store(
        tracker,
        experiment,
        note,
        widths,
        [*(columns | _AT_ROOT if True in kinds else columns)],
        **view,
    )


def _store(
    tracker: Tracker,
    experiment: str,
    note: str,
    widths: dict[str, int],
    shown: list[str],
    **view: Any,
) -> None:
    view |= {"selectedColumns": shown, "columnOrder": [*dict.fromkeys([*widths, *shown])]}
    view["columnWidths"] = widths
    # In any order but by start, children are not folded away.
    view |= {"orderByKey": "tags.`cats.order`", "orderByAsc": True}
    text = json.dumps(view, separators=(",", ":"))
    tracker.client.set_experiment_tag(experiment, VIEW, text)
    tracker.client.set_experiment_tag(experiment, NOTE, note[:LONGEST_TAG])


def _charts(summaries: Sequence[Summary], kinds: set[bool]) -> list[dict[str, Any]]:
    """MLflow adds a chart for every metric that has none, so the others are there as deleted."""
    swept = dict.fromkeys(key for x in summaries for (key,) in sweeps(x.cells, x.results.about, 1))
    charts: list[dict[str, Any]] = [
        {
            "type": "SCATTER",
            "xaxis": {"key": key, "type": "PARAM"},
            "yaxis": {"key": "speedup", "type": "METRIC"},
        }
        for key in list(swept)[:_MOST_SWEPT]
    ]
    bars = ("root_gap_closed",) * (True in kinds) + _BARS[2 * (kinds == {True}) :]
    charts += [{"type": "BAR", "metricKey": key} for key in bars]
    shown = [
        x | {"uuid": f"c{at}", "metricSectionId": "s", "isGenerated": True}
        for at, x in enumerate(charts)
    ]
    others = set(_OF_A_PARENT).union(*map(metrics, cells_in(summaries)))
    hidden = {"type": "BAR", "deleted": True, "isGenerated": True}
    return shown + [hidden | {"metricKey": key} for key in sorted(others - {*bars})]
