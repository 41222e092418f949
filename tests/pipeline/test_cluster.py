"""Two nodes on loopback, which cannot see the driver's folder on their import path."""

import os
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from pipeline.cluster.environment import private_home
from pipeline.store.results import open_results
from tests.commands import (
    NO_MLFLOW,
    PIPELINE,
    descendants,
    finish,
    journal_lines,
    solves,
    start,
    wait_for,
)

RULE = """
import time
from .parts import halves

def slow(context):
    time.sleep(0.4)
    return halves
"""


def kill(node):
    with suppress(psutil.NoSuchProcess):
        for process in [*descendants(node), psutil.Process(node.pid)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
    node.wait()


@pytest.fixture
def cluster():
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address, nodes = f"127.0.0.1:{port}", []
    with tempfile.TemporaryDirectory(dir="/tmp", ignore_cleanup_errors=True) as home:
        env = private_home(Path(home))
        env |= {"RAY_health_check_period_ms": "500", "RAY_health_check_initial_delay_ms": "0"}
        common = [str(Path(sys.executable).with_name("ray")), "start", "--block", "--num-cpus=1"]
        common += ["--node-ip-address=127.0.0.1", "--object-store-memory=100000000"]
        common += ["--disable-usage-stats", "--dashboard-agent-listen-port=0"]
        common += ["--min-worker-port=0", "--max-worker-port=0"]
        head = ["--head", f"--port={port}", "--include-dashboard=false", f"--temp-dir={home}/ray"]
        try:
            for own in (head, [f"--address={address}"]):
                log = Path(home, f"{len(nodes)}.log")
                with log.open("w") as file:
                    options = {"cwd": home, "stdout": file, "stderr": file}
                    nodes.append(
                        subprocess.Popen(
                            common + own,
                            env=os.environ | env | {"PYTHONUNBUFFERED": "1"},
                            **options,
                        )
                    )
                wait_for(lambda: "runtime started" in log.read_text(), 90)  # noqa: B023
            yield address, env, nodes[1]
        finally:
            for node in nodes:
                kill(node)


def test_every_result_comes_once_though_a_node_dies(cluster, tmp_path):
    address, env, second = cluster
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/__init__.py").touch()
    (tmp_path / "mine/rules.py").write_text(RULE)
    (tmp_path / "mine/parts.py").write_text("halves = [[0, 1], [2, 3]]")
    (tmp_path / "mine/rule").mkdir()
    (tmp_path / "mine/rule/slow.yaml").write_text("_target_: mine.rules.slow")
    blocks = (f"4 1 0\n{at} 5 6 7\n3 4 5 6\n10\n" for at in range(1, 31))
    (tmp_path / "many.txt").write_text("30\n" + "".join(blocks))
    words = [
        "name=far",
        "family=files",
        "family.path=many.txt",
        "rule=slow",
        f"ray.address={address}",
    ]
    process = start(tmp_path, [*PIPELINE, "--config-dir", "mine", *words], env | NO_MLFLOW)
    folder = tmp_path / "results/far"
    wait_for(
        lambda: (
            process.poll() is not None
            or (journal_lines(folder) and len(open_results(folder).solves["node"].unique()) == 2)
        )
    )
    assert process.poll() is None and journal_lines(folder) < 60, process.communicate()
    kill(second)
    finish(process)

    table = solves(folder)
    assert len(table) == table["key"].nunique() == 60 and table["verified"].all()
    assert (
        table["node"].nunique() == 2
        and (table.groupby("instance")["node"].nunique() > 1).sum() <= 1
    )
    assert (table[table["arm"] == "cats"]["cuts"] > 0).all()
