"""Serving the embedded store on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

from pipeline.errors import InputError
from pipeline.views.dashboard.client import NO_TELEMETRY, Tracker, lock, named_uri, tracking_uri
from pipeline.views.dashboard.view import has_our_script

HOST = "127.0.0.1"
_USUAL_PORT = 5000


def serve(
    output: Path, port: int | None, prepare: Callable[[], str], load: Callable[[], None]
) -> None:
    """Until Ctrl-C. Without a port, 5000 or else any free one.

    `prepare` gives the first page, and runs while the server starts. `load` runs once it answers.
    """
    if (named := named_uri()) and named.startswith("http"):
        print(f"Dashboard: {named.rstrip('/')}/{prepare()}", flush=True)
        load()
        return
    port = _free_port(port)
    with lock(output):  # The store is made or mended before the server opens it.
        Tracker(output)
    # More workers, or the job runners, would disturb the timing of a run beside them.
    options = ["--host", HOST, "--port", str(port), "--workers", "1", "--no-serve-artifacts"]
    options += ["--backend-store-uri", tracking_uri(output)]
    options += ["--default-artifact-root", (output.resolve() / "mlartifacts").as_uri()]
    options += ["--app-name", "cats"] * has_our_script()
    environment = {**os.environ, **NO_TELEMETRY, "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    with TemporaryFile() as log:
        command = [sys.executable, "-m", "mlflow", "server", *options]
        server = subprocess.Popen(
            command, env=environment, stdout=log, stderr=log, start_new_session=True
        )
        try:
            page = prepare()
            while server.poll() is None and not _listens(port):
                time.sleep(0.2)
            if server.poll() is None:
                print(
                    f"Dashboard: http://{HOST}:{port}/{page}\nPress Ctrl-C to stop it.", flush=True
                )
                load()
            server.wait()
            log.seek(0)
            raise OSError(f"MLflow's server ended: {log.read().decode(errors='replace')[-300:]}")
        except KeyboardInterrupt:
            pass
        finally:
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGTERM)
            server.wait()


def _free_port(wanted: int | None) -> int:
    for port in (_USUAL_PORT, 0) if wanted is None else (wanted,):
        with suppress(OSError, OverflowError), socket.create_server((HOST, port)) as trial:
            return int(trial.getsockname()[1])
    raise InputError(f"--port {wanted} is in use or not valid; leave it out to get a free one")


def _listens(port: int) -> bool:
    with socket.socket() as trial:
        return trial.connect_ex((HOST, port)) == 0
