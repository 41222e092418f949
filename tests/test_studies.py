"""What the write-ups say agrees with the Parquet beside them."""

import re
from importlib import import_module

import pytest

from experiments.__main__ import STUDIES
from experiments.in_a_solver.cutting_loop import EXACT, OPTIMA, root_bounds
from experiments.tables import load
from pipeline.files.reader import read_instances
from tests.commands import ROOT

SPEEDUP = re.compile(r"[≥≤~]?[\d.,]+× \([\d.,]+–[\d.,]+\)")


def study(name):
    return import_module(f"experiments.{name}.analysis").STUDY


@pytest.mark.parametrize("name", STUDIES)
def test_the_tables_are_those_of_whole_and_sound_runs(name):
    found = study(name)
    assert found.write_up() == (found.folder / "README.md").read_text()
    for run in found.experiments:
        summary = load(found.folder / run)
        assert not (summary.results.missing or summary.errors or summary.contradictions)


def test_every_quoted_speedup_stands_in_a_generated_table():
    generated = {
        text
        for name in STUDIES
        for table in study(name).tables()
        for row in table.rows
        for text in row
    }
    for page in (ROOT / "README.md", *(ROOT / "experiments").rglob("README.md")):
        quoted = set(SPEEDUP.findall(" ".join(page.read_text().split())))
        assert quoted and quoted <= generated, (page, quoted - generated)


@pytest.mark.parametrize("name", OPTIMA)
def test_the_separator_comes_close_to_exact_separation(benchmarks, name):
    (instance,) = read_instances(str(benchmarks / f"miplib3/{name}.mps.gz"))
    (plain, ours), (_, exact) = root_bounds(instance, 8), root_bounds(instance, EXACT)
    assert 0.95 * (exact - plain) <= ours - plain <= OPTIMA[name] - plain
    if name == "p0033":  # The known closure of its single rows.
        assert 100 * (exact - plain) / (OPTIMA[name] - plain) == pytest.approx(87.4, abs=0.05)
