"""For analyses of your own, such as those in `experiments/`."""

from pathlib import Path

from pipeline.analysis.measures import figure
from pipeline.analysis.statistics import Comparison, compare
from pipeline.analysis.summary import Summary, summarise
from pipeline.config.build import build_settings
from pipeline.config.compose import compose_jobs
from pipeline.errors import InputError, choices, exit_code
from pipeline.instances import Instance
from pipeline.instances.model import build_model
from pipeline.planning.subjects import instances_in
from pipeline.report.style import house_style, plain_log_ticks
from pipeline.store.records import BASELINE
from pipeline.store.results import open_results

__all__ = [
    "Comparison",
    "InputError",
    "Summary",
    "build_model",
    "compare",
    "exit_code",
    "figure",
    "house_style",
    "instances_of",
    "open_summary",
    "plain_log_ticks",
]


def open_summary(folder: str | Path, against: str = BASELINE) -> Summary:
    """A results folder, with every treatment compared with `against`, such as `counts: equal`."""
    summary = summarise(open_results(Path(folder)), against)
    treatments = set(summary.solves["treatment"])
    if against not in treatments:
        raise InputError(f"{folder}: it has no solves of {against}. {choices(against, treatments)}")
    return summary


def instances_of(*arguments: str) -> dict[str, list[Instance]]:
    """By family, the instances that `python -m pipeline` would solve with these arguments."""
    return {
        family.label: instances_in(family, grid.instances, grid.seed)
        for settings in build_settings(compose_jobs(arguments))
        for grid in settings.grids
        for family in grid.families
    }
