"""The command `cats`. Nothing heavy is imported here, so that `--help` is quick."""

import argparse
import inspect
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import takewhile
from textwrap import indent
from typing import Any

from pipeline.cli.arguments import COMMANDS
from pipeline.errors import exit_code

_NUMBERS = re.compile(r"[-+.,\d ]+(e[-+]?\d+)?|nan|inf", re.IGNORECASE)
_EXIT_CODES = "exit codes: 0 done, 1 failed, 2 bad input, 130 interrupted"


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["run"]:  # Its words are Hydra's.
        return exit_code(lambda: import_module("pipeline.run").run_command(words[1:]))
    if words[:1] == ["tune"]:
        arguments, overrides = _parser().parse_known_args(words)
        arguments.overrides = overrides
    else:
        arguments = _parser().parse_args(words)
    _take_back_files(arguments)
    module = "listing" if arguments.command == "list" else arguments.command
    return exit_code(lambda: import_module(f"pipeline.cli.{module}").run(arguments))


def _take_back_files(arguments: argparse.Namespace) -> None:
    """In `--capacity 64 FILE`, the option has taken the file as one more of its numbers."""
    numbers = getattr(arguments, "capacity", None) or []
    count = len([*takewhile(_NUMBERS.fullmatch, numbers)])
    places = [name for name in ("file", "out") if getattr(arguments, name, "") is None]
    if "file" in arguments and count and 0 < len(numbers) - count <= len(places):
        words = filter(None, (arguments.file, getattr(arguments, "out", None), *numbers[count:]))
        vars(arguments).update(zip(("file", "out"), words, strict=False), capacity=numbers[:count])


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from pipeline.config.solver import scip_version
        from pipeline.planning.provenance import code_version

        print(f"cats {code_version()} (SCIP {scip_version()})")
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cats",
        description="Knapsack cuts with one coefficient for each set of items.",
        epilog=f"To begin: cats run +experiment=smoke. {_EXIT_CODES}",
    )
    parser.add_argument(
        "--version", action=_Version, nargs=0, help="show the versions of CATS and SCIP"
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    commands.add_parser("run", help="run an experiment; the same as python -m pipeline")
    for declare in COMMANDS:
        purpose, _, examples = (inspect.getdoc(declare) or "").partition("\n\n")
        command = commands.add_parser(
            declare.__name__[1:],
            help=purpose[:1].lower() + purpose[1:-1],
            description=purpose,
            epilog=f"examples:\n{indent(examples, '  ')}\n\n{_EXIT_CODES}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        declare(command.add_argument)
    tune = commands.choices["tune"]
    tune.usage = "cats tune [the words of cats run ...] --param KEY=RANGE [options]"
    tune.allow_abbrev = False
    return parser
