"""The first recipe of docs/cluster.md, word for word, on test hosts with empty homes."""

import os
import re
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

from tests.commands import ROOT, solves, wait_for
from tests.hosts import HEAD, SCRATCH, Host, inside, shell

pytestmark = pytest.mark.slow


def as_typed():
    page = (ROOT / "docs/cluster.md").read_text().replace("HEAD", HEAD)
    head, other, driver, *_, clearing = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
    shutil.rmtree(home := SCRATCH / "home")
    home.mkdir()
    socket.sethostname("host1")
    Path("hosts").write_text(f"127.0.0.1 localhost\n{HEAD} host1\n10.77.0.2 host2\n")
    shell("mount --bind hosts /etc/hosts; mkdir driver")
    shell(head)
    os.chdir("driver")
    joined = Path("../joined").absolute()
    Host(2, "rm $HOME/ray_bootstrap_config.yaml", f"{other.strip()} && touch {joined}; sleep 999")
    wait_for(joined.exists)
    small = " instances=12 families=[mkp50] arms=[] solver.time_limit=1"
    subprocess.run(driver.strip() + small, shell=True, check=True, timeout=200)
    assert solves(Path("results/sweep"))["node"].nunique() == 2
    shell(clearing)


def test_the_recipe_works_as_typed(tmp_path):
    inside(as_typed, tmp_path)
