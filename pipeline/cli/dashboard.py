"""`cats dashboard`"""

import sys
from argparse import Namespace
from collections import defaultdict
from pathlib import Path

from pipeline.analysis.summary import opened
from pipeline.errors import InputError
from pipeline.store.history import is_being_written
from pipeline.store.results import SOLVES_FILE
from pipeline.views.dashboard import notes, view
from pipeline.views.dashboard.client import Tracker, lock, named_uri
from pipeline.views.dashboard.server import serve
from pipeline.views.dashboard.studies import load_studies, start_page
from pipeline.views.publish import keep_caches_in, log_summary


def run(arguments: Namespace) -> int:
    """It serves at once.

    Then it logs whatever the store lacks, which rebuilds one that was lost.
    """
    output: Path = arguments.output
    files = sorted(output.glob(f"[!.]*/{SOLVES_FILE}"), key=lambda file: -file.stat().st_mtime)
    own = [file.parent for file in files]
    studies: dict[notes.Study, list[Path]] = defaultdict(list)
    for place in arguments.load:
        found = [
            x.parent for x in sorted(place.rglob(SOLVES_FILE)) if not x.parent.name.startswith(".")
        ]
        if not found:
            raise InputError(f"--load {place}: it holds no {SOLVES_FILE}")
        for folder in notes.in_listed_order(found, place):
            study = notes.study_in(folder.resolve().parent)
            (studies[study] if study else own).append(folder)
    if not (own or studies or named_uri() or (output / "mlflow.db").exists()):
        raise InputError(f"{output}: there are no results; try cats run +experiment=smoke")
    keep_caches_in(output)

    def prepare() -> str:
        with lock(output):
            tracker = Tracker(output)
            if studies:
                return start_page(tracker, list(studies), 0)
            for folder, summary in opened(own[:1]):
                return view.link(log_summary(tracker, summary, folder))
            going = own and is_being_written(own[0])
            return view.link(tracker.experiment(own[0].name)) if going else "#/experiments"

    def load() -> None:
        if studies:
            load_studies(Tracker(output), studies)
        for folder, summary in opened(own):
            with lock(output):
                log_summary(Tracker(output), summary, folder)
        if studies:
            print("All is loaded.", file=sys.stderr, flush=True)

    serve(output, arguments.port, prepare, load)
    return 0
