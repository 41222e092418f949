"""Separators in experiments: ours, a user's, and the gap that they close."""

import pandas as pd
import pytest

from pipeline.config.build import build_settings
from pipeline.config.compose import compose_jobs
from pipeline.planning.plan import make_plan
from pipeline.solving.measure import solve
from pipeline.toolkit import open_summary
from pipeline.views.sentences import explain
from tests.commands import all_runs, solves
from tests.made_up import pairs, summary

pytestmark = pytest.mark.slow

CLOSURES = {"c05100": 1929.67, "c10100": 1399.86, "d05100": 6349.92, "d10100": 6341.45}
CLOSURES |= {"e05100": 12673.05, "e10100": 11568.02}  # By column generation.
MINE = """
from cats_core.separation import exact

def bolder(knapsack, values, by: int):
    for cut in exact(knapsack, values):
        yield cut._replace(rhs=cut.rhs - by)
"""


def root_bound(*words):
    words = ["family=public", "solver=bare_root", "arms=[separator]", "separator=exact", *words]
    (settings,) = build_settings(compose_jobs(words))
    (entry,) = (x for x in make_plan(settings).entries() if x.labels.arm == "separator")
    return solve(entry.task).outcome


@pytest.mark.parametrize("name", CLOSURES)
def test_exact_reaches_the_closure(benchmarks, name):
    found = root_bound("family.collection=gap", f"family.files={name}")
    assert found.root_bound == pytest.approx(CLOSURES[name], abs=0.02)


def test_exact_closes_the_published_share_of_p0033(benchmarks):
    found = root_bound("family.collection=miplib3", "family.files=p0033.mps.gz")
    closed = (found.root_bound - found.lp_bound) / (3089 - found.lp_bound)
    assert 100 * closed == pytest.approx(87.4, abs=0.05)


def test_a_user_s_separator_is_judged_by_its_bound_and_every_cut_is_checked(run, cats, tmp_path):
    (tmp_path / "mine/separator").mkdir(parents=True)
    (tmp_path / "mine/ideas.py").write_text(MINE)
    (tmp_path / "mine/separator/bolder.yaml").write_text("_target_: ideas.bolder\nby: 0")
    words = ["--config-dir", "mine", "family=facility_location", "family.items=24", "family.rows=8"]
    words += ["instances=6", "solver=bare_root", "arms=[separator]"]
    printed = run(*words, "separators=[exact,bolder,{use:bolder,label:wrong,by:1}]", code=1).stdout
    assert "Root gap closed" in printed and "tighter" in printed and "Seconds" not in printed
    table = solves(folder := tmp_path / "results/experiment")
    wrong = table[table["rule"] == "wrong"]
    assert set(wrong["status"]) == {"error"}
    assert wrong["error"].str.contains("<= .* is not valid for the row .*feasible point").all()
    cuts = pd.read_parquet(folder / "cuts.parquet")
    assert len(cuts) == table["cuts"].sum() and cuts["row"].str.startswith("implied").any()
    exact, mine, _ = open_summary(folder).cells
    assert exact.with_a_gap == 6 and mine.closure_share == pytest.approx(100, abs=0.1)
    (logged,) = (
        x for x in all_runs(tmp_path / "results")[1] if x.data.params.get("rule") == "bolder"
    )
    found = logged.data.metrics
    assert 0 < found["gap_gained_low"] < found["root_gap_closed"] and "speedup" not in found
    assert found["facet_rate"] > 0.5 and logged.data.params["separator.by"] == "0"
    again = cats(
        "replay", str(folder), "--instance", table["instance"][0], "--rule", "exact", "--json"
    )
    assert again["dual_bound"] == again["stored"]["dual_bound"] and not again["changed"]


def test_an_instance_without_a_known_solution_is_not_dropped_in_silence():
    rows = pairs([1] * 6, [1] * 6)
    for row in rows:
        row |= {"status": "nodelimit", "objective": None, "verified": False, "known_value": None}
    found = summary(rows)
    found.solves["at_root"] = True
    (cell,) = found.cells
    assert cell.verdict == "no verdict" and "6 of 6 instances with no known solution" in explain(
        cell
    )
