"""`cats fetch` from a folder and from a real server on loopback, in a network with no way out."""

import hashlib
import os
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from pipeline.cli.main import main
from pipeline.errors import InputError
from pipeline.instances import public
from tests.commands import CATS, finish, solves, start
from tests.hosts import inside

pytestmark = pytest.mark.slow

FILES = {"one": b"2 5\n3 4\n4 3\n", "deep/t wo": b"2 9\n3 4\n4 3\n"}


class Handler(SimpleHTTPRequestHandler):
    asked = []  # noqa: RUF012

    def do_GET(self):
        self.asked.append(self.path)
        if not Path("cut").exists() or self.path.endswith("one"):
            return super().do_GET()
        self.send_response(200)
        self.send_header("Content-Length", "12")
        self.end_headers()
        return self.wfile.write(b"2 9")


def fetching():
    import contextlib
    import io

    def fetch(*words, code):
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(out):
            assert main(["fetch", *words]) == code, out.getvalue()
        return out.getvalue()

    def here():
        return {x.name for x in Path("data").rglob("*") if x.is_file()}

    os.environ["CATS_DATA"] = "data"
    for name, data in FILES.items():
        Path("mirror/mine", name).parent.mkdir(parents=True, exist_ok=True)
        Path("mirror/mine", name).write_bytes(data)
    files = {
        name: public.File("", hashlib.sha256(data).hexdigest(), len(data), "plain", (value,), True)
        for (name, data), value in zip(FILES.items(), (4, 7), strict=True)
    }
    public.catalogue()["mine"] = public.Collection("Mine", "Somebody", {"deep": ["deep/*"]}, files)
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory="mirror"))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    address = f"http://127.0.0.1:{server.server_port}"

    with pytest.raises(InputError, match="cats fetch mine"):
        public.read_collection("mine")
    assert "--from" in fetch("mine", "--from", "http://127.0.0.1:1", code=1) and not here()
    assert "Did you mean sscflp" in fetch("sscfl", "--from", "mirror", code=2)
    Path("cut").touch()
    assert "deep/t wo: the download was cut" in fetch("mine", "--from", address, code=1)
    assert here() == {"one"} and "partly" in fetch(code=0)
    Path("cut").unlink()
    Path("mirror/mine/deep/t wo").write_bytes(b"other")
    assert "deep/t wo: its checksum" in fetch("mine", "--from", "mirror", code=1) and here() == {
        "one"
    }
    Path("mirror/mine/deep/t wo").write_bytes(FILES["deep/t wo"])
    Handler.asked.clear()
    printed = fetch("mine", "--from", address, code=0)
    assert Handler.asked == ["/mine/deep/t%20wo"] and "Somebody" in printed and "terms" in printed
    assert [x.known for x in public.read_collection("mine")] == [(4, True), (7, True)]
    assert [x.name for x in public.read_collection("mine", "deep")] == ["t wo"]


def test_only_what_is_missing_is_fetched_and_nothing_wrong_is_kept(tmp_path):
    inside(fetching, tmp_path)


def two_commands():
    source = os.environ.pop("CATS_BENCHMARKS")
    os.environ.pop("XDG_CACHE_HOME", None)
    words = [
        "run",
        "family=public",
        "family.collection=gap",
        "family.classes=small",
        "arms=[accelerate]",
    ]
    assert "cats fetch gap" in finish(start(".", [*CATS, *words]), code=2).stderr
    finish(start(".", [*CATS, "fetch", "gap", "--from", source]))
    assert "accelerate" in finish(start(".", [*CATS, *words])).stdout
    table = solves(Path("results/experiment"))
    assert len(table) == 10 and table["known_optimal"].all()
    assert (table["objective"] == table["known_value"]).all()
    assert os.environ["HOME"].encode() not in Path("results/experiment/solves.parquet").read_bytes()


def test_from_an_empty_home_two_commands_give_a_verdict(benchmarks, tmp_path):
    inside(two_commands, tmp_path)


def test_every_class_names_some_file():
    from fnmatch import filter as matching

    for collection in public.catalogue().values():
        for globs in collection.classes.values():
            assert all(matching(collection.files, glob.partition(":")[0]) for glob in globs)
