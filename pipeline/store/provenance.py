"""What is needed to repeat a run."""

import os
import platform
import subprocess
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from pipeline.solver import scip_version
from pipeline.solving.machine import machine_kind

_PACKAGES = ("pyscipopt", "numpy", "scipy", "numba", "ray", "hydra-core", "mlflow", "pyarrow")


@cache
def code_version() -> str:
    root, release, commit = Path(__file__).parents[2], "unknown", ""
    with suppress(PackageNotFoundError):
        release = version("cats-lab")
    if (root / ".git").exists():
        command = ["git", "-C", str(root), "describe", "--always", "--dirty"]
        with suppress(OSError):
            commit = subprocess.run(command, capture_output=True, text=True).stdout.strip()
    return f"{release}+{commit}" if commit else release


def environment() -> dict[str, str]:
    return {
        "cats": code_version(),
        "machine": f"{machine_kind()}, {os.cpu_count()} cores",
        "python": platform.python_version(),
        "scip": scip_version(),
        **{name: version(name) for name in _PACKAGES},
    }
