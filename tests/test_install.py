"""The wheel holds everything, and works from any folder."""

import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.commands import ROOT, finish, solves, start

pytestmark = pytest.mark.slow


def test_the_wheel_runs_the_smoke_experiment(tmp_path):
    def call(*command):
        return subprocess.check_output(command, cwd=tmp_path, text=True).strip()

    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", "dist", ROOT)
    call(sys.executable, "-m", "venv", "--without-pip", "env")
    python = tmp_path / "env/bin/python"
    (wheel,) = (tmp_path / "dist").iterdir()
    call(
        sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", wheel
    )
    # The dependencies are borrowed. A plain path does not bring along the checkout's own link.
    own = call(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))")
    (tmp_path / own / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert call(python, "-c", "import pipeline; print(pipeline.__file__)").startswith(own)

    smoke = finish(start(tmp_path, [python, "-m", "pipeline", "+experiment=smoke"]))
    assert "cats: thesis" in smoke.stdout
    assert solves(tmp_path / "results/smoke")["verified"].all()
    assert (tmp_path / "results/smoke/report.html").exists()
    assert (tmp_path / "results/mlflow.db").exists()
    for study in (ROOT / "experiments").glob("*/conf"):
        assert (tmp_path / own / "pipeline/studies" / study.parent.name / "conf").is_dir()
    assert "to do" in call(python, "-m", "pipeline", "+experiment=auto_proof", "dry_run=true")
    assert "sscflp" in call("env/bin/cats", "fetch")
    assert "≤ 1" in call("env/bin/cats", "cuts", "--weights", "3", "4", "--capacity", "5")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_light_install_accelerates_without_the_pipeline(tmp_path, source):
    """Only its own dependencies are borrowed, and the compiled kernels are not waited for."""

    def pip(*words):
        offline = ["--no-deps", "--no-index", "--no-build-isolation"]
        subprocess.run([sys.executable, "-m", "pip", *words, *offline], check=True)

    if source == "wheel":
        pip("wheel", "--wheel-dir", tmp_path, ROOT / "cats_core")
        (given,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        given = f"git+{ROOT.as_uri()}#subdirectory=cats_core"
    else:
        pytest.skip("this is no git clone")
    pip("install", "--no-compile", "--target", site := tmp_path / "site", given)
    assert (site / "cats_core/py.typed").exists() and not (site / "pipeline").exists()
    for name in ("numba", "llvmlite", "numpy", "pyscipopt"):
        for found in Path(sysconfig.get_path("purelib")).glob(f"{name}*"):
            (site / found.name).symlink_to(found)
    program = """
from pyscipopt import Model
from cats_core.scip import accelerate
model = Model()
report = accelerate(model)
model.addVar(obj=1)
model.optimize()
print(report)
"""
    assert "Stood aside" in finish(start(site, [sys.executable, "-S", "-c", program])).stdout
