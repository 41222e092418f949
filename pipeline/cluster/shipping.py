"""Gathering the code that a cluster's nodes need."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import cats_core
import pipeline
from pipeline.digests import source_files
from pipeline.plugin import Plugin


def stage_code(plugins: Iterable[Plugin], folder: Path) -> None:
    """Copy both of our packages, and the modules that the plug-ins import of the user's own."""
    for package in (cats_core, pipeline):
        skipped = shutil.ignore_patterns("__pycache__")
        shutil.copytree(package.__path__[0], folder / package.__name__, ignore=skipped)
    used = source_files(*(module for plugin in plugins for module in plugin.modules))
    parents = {name.rsplit(".", cut)[0] for name in used for cut in range(name.count(".") + 1)}
    for name, path in source_files(*parents).items():
        place = folder.joinpath(*name.split("."))
        place = place / path.name if path.stem == "__init__" else place.with_suffix(".py")
        place.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, place)
