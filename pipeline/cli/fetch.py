"""`cats fetch`, the only command that downloads anything."""

import logging
import shutil
import sys
from argparse import Namespace
from pathlib import Path
from textwrap import fill
from typing import Any
from urllib.parse import quote, unquote

import pooch
import requests
from rich.console import Console
from rich.progress import track

from pipeline.errors import FAILED, InputError
from pipeline.instances.public import catalogue, collection_named, data_folder, find_file

_SECONDS = 30  # Of silence, after which a download counts as cut.


def run(arguments: Namespace) -> int:
    collections = {name: collection_named(name) for name in arguments.names}
    mirror = arguments.mirror and arguments.mirror.rstrip("/")
    if mirror and not mirror.startswith(("http://", "https://")):
        given = unquote(mirror.removeprefix("file://")) if mirror.startswith("file://") else mirror
        if not (mirror := Path(given).expanduser()).is_dir():
            raise InputError(f"--from {arguments.mirror} is neither a folder nor an http address")
    if not collections:
        _list()
    pooch.get_logger().setLevel(logging.ERROR)
    faults = []
    for name, collection in collections.items():
        print(fill(f"{name}: {collection.title}. Credit: {collection.credit}.", 100), flush=True)
        missing = [file for file in collection.files if not find_file(name, file)]
        console = Console(stderr=True)
        shown = track(
            missing, name, console=console, transient=True, disable=not console.is_terminal
        )
        refused = [fault for file in shown if (fault := _fetch(name, file, mirror))]
        fetched, had = len(missing) - len(refused), len(collection.files) - len(missing)
        print(f"  {fetched} files fetched into {data_folder() / name}; {had} were here already.")
        faults += refused
    if collections:
        print("The data are not part of CATS. Their terms of use are their authors'.")
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return FAILED if faults else 0


def _list() -> None:
    print(f"{'Collection':14}{'Files':>6}{'Size':>10}  {'Here':6}Problem, and its classes")
    for name, (title, _, classes, files) in catalogue().items():
        count = sum(find_file(name, file) is not None for file in files)
        here = "yes" if count == len(files) else "partly" if count else "no"
        size = f"{sum(file.size for file in files.values()) / 1000:,.0f} kB"
        print(f"{name:14}{len(files):6}{size:>10}  {here:6} {title}: {', '.join(classes)}")
    print(f"\ncats fetch NAME puts one into {data_folder()}.")
    print("Then: cats run family=public family.collection=NAME arms=[accelerate]")


def _fetch(name: str, file: str, mirror: str | Path | None) -> str | None:
    """Gives what was wrong with this file. If no address answers, no other file is tried."""
    known, target = catalogue()[name].files[file], data_folder() / name / file
    downloader: Any = pooch.HTTPDownloader(timeout=_SECONDS)
    address = f"{mirror}/{name}/{quote(file)}" if mirror else known.address
    if isinstance(mirror, Path):
        address, downloader = (
            str(mirror / name / file),
            lambda source, out, _: shutil.copyfile(source, out),
        )
    for part in target.parent.glob("tmp????????"):  # Of a download that was killed.
        part.unlink()
    try:
        pooch.retrieve(address, known.sha256, target.name, target.parent, downloader=downloader)
    except (requests.ConnectionError, requests.Timeout, requests.exceptions.InvalidURL):
        raise OSError(
            f"{name}/{file}: {address} does not answer. Without a network, give a mirror or a "
            f"folder that holds {name}/: cats fetch {name} --from ADDRESS"
        ) from None
    except requests.HTTPError as error:
        return f"{name}/{file}: {error}"
    except requests.RequestException:
        return f"{name}/{file}: the download was cut; try again"
    except FileNotFoundError:
        return f"{name}/{file}: there is no {address}"
    except ValueError:
        return f"{name}/{file}: its checksum (SHA-256) is wrong, so it was not kept"
    return None
