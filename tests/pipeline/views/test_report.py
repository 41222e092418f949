import csv
import re

import pyarrow.parquet as pq
import pytest

from pipeline.cli.main import main
from pipeline.store.results import open_results
from pipeline.views.report.export import export
from pipeline.views.report.page import write_report
from tests.commands import ROOT
from tests.made_up import pairs, summary

ODD = '=SUM(1)<script>x</script> $a_b$ & 100% \\input{x}|"'


@pytest.mark.parametrize(
    "rows",
    [
        [],
        pairs([3], [1]),
        pairs([0] * 6, [0] * 6),
        pairs([61] * 6, [61] * 6, objective=None, dual_bound=float("inf"), lp_bound=None),
        pairs([None] * 6, [None] * 6),
        pairs([1, 2, None], [None, 2, 3]),
    ],
)
def test_odd_results_give_sense_and_never_nan(rows, tmp_path):
    write_report([summary(rows)], tmp_path / "report.html")
    page = re.sub(
        r"<script>.*</script>|<[^>]*>", " ", (tmp_path / "report.html").read_text(), flags=re.S
    )
    assert "Failures and contradictions" in page
    assert not re.search(r"\b(nan|NaN|inf|None)\b(?!\. Every)", page)


def test_names_stay_text_everywhere(tmp_path):
    odd = summary(pairs([3, 4], [1, 2], family=ODD), name=ODD)
    write_report([odd], tmp_path / "report.html")
    export([odd], tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert page.count("<script>") == 1 and "&lt;script&gt;x&lt;/script&gt; $a_b$" in page
    for name in ("cells.csv", "solves.csv"):
        with (tmp_path / name).open() as file:
            assert next(csv.DictReader(file))["family"] == "'" + ODD
    assert r"\$a\_b\$ \& 100\% \textbackslash{}input\{x\}" in (tmp_path / "times.tex").read_text()
    assert (
        r"\<script\>x\</script\> \$a_b\$ \& 100% \\input{x}\|"
        in (tmp_path / "times.md").read_text()
    )
    assert (tmp_path / "forest.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(("version", "count"), [(1, 24), (2, 6), (3, 4)])
def test_every_format_opens_whole(version, count):
    stored = ROOT / f"tests/formats/{version}"
    results = open_results(stored)
    assert (len(results.solves), results.missing) == (count, 0)
    assert len(set(results.traces["solve_id"].to_pylist())) == count * (version > 1)
    assert len(results.cuts) == sum(results.solves["cuts"].to_pylist()) > 0
    for name, table in (("solves", results.solves), ("cuts", results.cuts)):
        raw = pq.read_table(stored / f"{name}.parquet")
        assert table.select(raw.column_names).to_pylist() == raw.to_pylist()


def test_a_newer_format_is_refused(stored, capsys):
    table = pq.read_table(stored / "solves.parquet")
    pq.write_table(
        table.replace_schema_metadata({"cats": '{"format_version": 99}'}), stored / "solves.parquet"
    )
    assert main(["report", str(stored)]) == 2
    assert "version is 99" in capsys.readouterr().err


def test_a_damaged_file_is_named(stored, capsys):
    (stored / "cuts.parquet").write_bytes((stored / "cuts.parquet").read_bytes()[:-20])
    assert main(["report", str(stored)]) == 2
    assert "cuts.parquet: it is damaged" in capsys.readouterr().err


def test_several_runs_stand_side_by_side(stored, tmp_path):
    other = tmp_path / "other"
    other.mkdir()
    summary(pairs([3, 4], [1, 2])).results.write(other)
    out = tmp_path / "both.html"
    assert (
        main(
            ["report", str(stored), str(other), "--out", str(out), "--export", str(tmp_path / "x")]
        )
        == 0
    )
    assert "auto [small]" in out.read_text() and "auto [made-up]" in out.read_text()
    assert (tmp_path / "x/2-made-up/times.tex").exists()
