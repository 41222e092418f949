"""`cats list`"""

import inspect
import sys
from argparse import Namespace
from itertools import takewhile
from pathlib import Path
from pkgutil import resolve_name
from textwrap import shorten

import yaml

from pipeline.config import CONF, LISTS, STUDY_CONFS
from pipeline.errors import InputError

_GROUPS = {"experiments": "experiment"} | {plural: group for group, plural in LISTS.items()}


def run(arguments: Namespace) -> int:
    own = [arguments.config_dir] if arguments.config_dir else []
    for folder in own:
        if not folder.is_dir():
            raise InputError(f"--config-dir {folder}: no such folder")
        sys.path += [str(folder), ""]
    for kind in [arguments.kind] if arguments.kind else _GROUPS:
        places = {kind: [CONF], f"your {kind}": own, f"{kind} of the studies": STUDY_CONFS}
        for heading, folders in places.items():
            files = [
                x for folder in folders for x in sorted(folder.glob(f"{_GROUPS[kind]}/*.yaml"))
            ]
            if files and folders is STUDY_CONFS and not arguments.kind:
                print(f"  ({len(files)} more belong to the studies: cats list {kind})\n")
            elif files:
                width = max(len(file.stem) for file in files)
                lines = (f"  {x.stem:{width}}  {shorten(_purpose(x), 116 - width)}" for x in files)
                print(f"{heading.capitalize()}:", *lines, "", sep="\n")
    return 0


def _purpose(file: Path) -> str:
    """The file's opening comment, or else the first line of its function's docstring."""
    text = file.read_text(errors="replace")
    comments = takewhile(lambda line: line.startswith("#"), text.splitlines())
    if said := " ".join(line[1:] for line in comments if "@package" not in line):
        return said.partition(". ")[0].rstrip(".") + "."
    try:
        function = resolve_name(yaml.safe_load(text)["_target_"])
        return (inspect.getdoc(function) or "").partition("\n")[0]
    except Exception:  # It is the user's file and code, and `cats run` says what is wrong.
        return ""
