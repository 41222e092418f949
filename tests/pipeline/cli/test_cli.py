import gzip
import re
import subprocess
import sys
from itertools import product
from pathlib import Path

import highspy
import numpy as np
import pytest
from pyscipopt import Model

from pipeline.instances.formats.reader import FORMATS, read_instances
from pipeline.instances.model import build_model
from tests.oracles import THESIS_ROW

TYPED = ["--weights", *map(str, THESIS_ROW.weights), "--capacity", "94"]


@pytest.fixture
def optimum(tmp_path):
    """Of the table in items.csv, by enumeration."""
    weights = np.random.default_rng(0).integers(20, 99, (20, 2))
    lines = [f"item {at},{a + b + at % 7},{a},{b}" for at, (a, b) in enumerate(weights)]
    (tmp_path / "items.csv").write_text(
        "\n".join(["name,profit,weight,size", *lines, "capacity,,400,380"])
    )
    points = np.array(list(product((0, 1), repeat=20)), np.int16)
    fitting = points[(points @ weights <= [400, 380]).all(axis=1)]
    return (fitting @ (weights.sum(axis=1) + np.arange(20) % 7)).max()


def test_cuts_of_the_thesis_row(cats, tmp_path):
    found = cats("cuts", *TYPED, "--sets", "0-3", "4-10", "11-15", "--json", "--plot")
    assert [cut["dimension"] for cut in found["cuts"]] == [14, 15, 15, 14, 15, 12, 8]
    assert (tmp_path / "hull.png").read_bytes().startswith(b"\x89PNG")
    assert "2y1 + y2 ≤ 7" in cats("cuts", *TYPED, "--sets", "0-3", "4-15", "--plot", "two.svg")


def test_solve_prints_and_writes_the_optimum(cats, optimum):
    found = cats("solve", "items.csv", "--json", "--solution", "best.sol")
    assert (found["status"], found["objective"], found["verified"]) == ("optimal", optimum, True)
    assert all(name.startswith("item ") for name in found["chosen"])
    model, _ = build_model(read_instances("items.csv")[0])
    solution = model.readSolFile("best.sol")
    assert model.checkSol(solution) and model.getSolObjVal(solution) == optimum


@pytest.mark.parametrize(
    ("out", "method"), [("a.mps", "auto"), ("a.lp", "counts_cats"), ("a.mps", "cats")]
)
def test_highs_reads_a_strengthened_model_and_finds_the_same_optimum(cats, optimum, out, method):
    added = cats("strengthen", "items.csv", out, "--method", method, "--json")
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(out)
    highs.run()
    assert highs.getNumRow() == 2 + added["cuts"] + len(added["count_variables"]) > 2
    assert highs.getObjectiveValue() == pytest.approx(optimum)
    assert "already" in cats("strengthen", out, "again.lp.gz")


def test_a_packed_file_holds_no_time_so_that_reruns_give_the_same_bytes(cats, optimum, tmp_path):
    cats("strengthen", "items.csv", "a.mps")
    cats("strengthen", "items.csv", "a.mps.gz")
    with gzip.GzipFile(tmp_path / "a.mps.gz") as packed:
        assert packed.read() == (tmp_path / "a.mps").read_bytes() and packed.mtime == 0


@pytest.mark.filterwarnings("ignore:.*cannot hold every name")
def test_names_that_an_lp_file_would_misread_are_replaced(cats):
    model = Model()
    x, y = model.addVar("001", "I", ub=5, obj=-3), model.addVar("e2", "I", ub=5, obj=-4)
    model.addCons(2 * x + 3 * y <= 12)
    model.writeProblem("odd.mps", verbose=False)
    cats("strengthen", "odd.mps", "plain.lp")
    assert cats("solve", "plain.lp", "--json")["objective"] == -17


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ("solve missing.txt", 2, "missing.txt: no such file"),
        ("solve items.csv --rule gaps", 2, "--rule and --sets need --method"),
        ("solve items.csv --instance 3", 2, "index from 0 to 0"),
        ("solve items.csv --capacity -1 5", 1, "infeasible"),
        ("solve open.lp", 1, "Objective  none"),
        ("solve items.csv --capacity nan 5", 2, "must be finite"),
        ("solve wrong.txt", 1, "contradicts the value 9"),
        ("solve big.txt --method none", 0, "Objective  6"),
        ("solve", 2, "a file is needed"),
        ("strengthen items.csv out.txt", 2, "must end in .mps or .lp"),
        ("strengthen items.csv nowhere/out.lp", 1, "nowhere/out.lp: No such file"),
        ("cuts", 2, "either a file"),
        ("cuts --weights 1 2.5 --capacity 3", 2, "whole numbers, not '2.5'"),
        ("cuts --weights 1 2 --capacity 3 --sets 0-1 1", 2, "overlap"),
        ("cuts items.csv --sets 4 --plot", 2, "two or three sets"),
        ("report .", 2, "no folder with a solves.parquet"),
        ("dashboard", 2, "no results"),
    ],
)
def test_faults_have_a_message_and_an_exit_code(cats, tmp_path, words, code, message):
    (tmp_path / "items.csv").write_text(
        "profit,weight 1,weight 2\n" + "3,2,3\n4,5,2\n" * 3 + "capacity,9,9"
    )
    (tmp_path / "big.txt").write_text("3 10000000000\n5 5000000001\n5 5000000000\n1 4999999998\n")
    (tmp_path / "open.lp").write_text("Maximize\n x\nSubject To\n x - y <= 3\nEnd\n")
    (tmp_path / "wrong.txt").write_text("1 2\n3 4\n5\n2 4\n9\n")
    assert message in cats(*words.split(), code=code)


def test_help_imports_nothing_heavy():
    program = "import sys, pipeline.cli.main; assert 'numpy' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_help_names_every_format():
    command = [Path(sys.executable).with_name("cats"), "solve", "--help"]
    assert set(FORMATS) <= set(re.findall(r"\w+", subprocess.check_output(command, text=True)))


def test_a_terminal_gets_the_start_of_a_long_solution_and_a_pipe_all(cats, tmp_path, monkeypatch):
    (tmp_path / "many.csv").write_text("profit,weight\n" + "2,1\n" * 150 + "capacity,130")
    assert cats("solve", "many.csv").count(", x") == 129
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "and 30 more" in cats("solve", "many.csv")
