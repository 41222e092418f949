"""The arguments of `cats`. Nothing heavy is imported here, so that `--help` is quick."""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from pipeline.errors import exit_code

_METHODS = ("auto", "cats", "counts", "counts_cats")
_RULES = (
    "equal",
    "gaps",
    "clusters",
    "thesis",
    "lp_support",
    "cover",
    "extension",
    "facets",
    "random",
)
_FORMATS = (
    "orlib, gk, sac94, plain, jooken, kplib, gap, multiknapsack, sscflp, cpmp, mdmkp, mmkp, mps, "
    "lp, mknap2, pisinger, csv or xlsx"
)
_NUMBERS = r"[-+.,\d ]+(e[-+]?\d+)?|nan|inf"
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
    return exit_code(
        lambda: import_module(
            f"pipeline.cli.{'listing' if arguments.command == 'list' else arguments.command}"
        ).run(arguments)
    )


def _take_back_files(arguments: argparse.Namespace) -> None:
    """In `--capacity 64 FILE`, the option has taken the file as one more of its numbers."""
    numbers = getattr(arguments, "capacity", None) or []
    count = next(
        (at for at, x in enumerate(numbers) if not re.fullmatch(_NUMBERS, x, re.I)), len(numbers)
    )
    places = [name for name in ("file", "out") if getattr(arguments, name, "") is None]
    if "file" in arguments and count and 0 < len(numbers) - count <= len(places):
        words = [x for x in (arguments.file, getattr(arguments, "out", None)) if x] + numbers[
            count:
        ]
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
    for add in (
        _list,
        _fetch,
        _report,
        _dashboard,
        _replay,
        _compare,
        _tune,
        _solve,
        _strengthen,
        _cuts,
    ):
        add(commands)
    return parser


def _command(commands: Any, name: str, purpose: str, *examples: str) -> argparse.ArgumentParser:
    lines = "\n".join(f"  cats {name} {example}" for example in examples)
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=purpose,
        description=f"{purpose[0].upper()}{purpose[1:]}.",
        epilog=f"examples:\n{lines}\n\n{_EXIT_CODES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    return parser


def _file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--instance", help="in a file of several: its name, or its index from 0")
    parser.add_argument("--format", help=f"if the content does not tell: {_FORMATS}")
    parser.add_argument(
        "--capacity", nargs="+", metavar="B", help="for each weight column or typed row"
    )
    column = "of a table: its heading, or its index from 0"
    parser.add_argument("--profit-column", metavar="COLUMN", help=column)
    parser.add_argument(
        "--weight-columns", action="append", metavar="A,B", help="the same, for one or several"
    )
    parser.add_argument("--name-column", metavar="COLUMN", help="the same, for the items' names")
    parser.add_argument("--sheet", help="of a workbook")
    parser.add_argument("--rule", choices=_RULES, help="how to choose sets (default: equal)")
    parser.add_argument("--json", action="store_true", help="print JSON")


def _cuts(commands: Any) -> None:
    parser = _command(
        commands,
        "cuts",
        "list the cuts of one row, with their dimensions",
        "--weights 31 30 28 25 20 20 19 18 18 17 17 15 14 14 13 12 --capacity 94 "
        "--sets 0-3 4-10 11-15",
        "items.csv --row 1 --rule gaps --sets 2 --plot hull.png",
    )
    parser.add_argument("file", nargs="?", help="an instance or model")
    parser.add_argument(
        "--weights", "--weight", nargs="+", metavar="A", help="the row, in place of a file"
    )
    parser.add_argument(
        "--bounds", nargs="+", metavar="U", help="of the typed row's items (default: 1)"
    )
    parser.add_argument("--row", help="its name, or index from 0 (default: the first knapsack row)")
    parser.add_argument(
        "--sets", nargs="+", help="how many (default: 3), or their items from 0: 0-3 4,6"
    )
    parser.add_argument(
        "--plot", nargs="?", type=Path, const="hull.png", metavar="IMAGE", help="draw the hull"
    )
    _file_options(parser)


def _solve(commands: Any) -> None:
    parser = _command(
        commands,
        "solve",
        "solve a model with SCIP and CATS, and check the solution",
        "items.csv",
        "model.mps.gz --time-limit 60 --gap 1e-4 --solution best.sol",
    )
    parser.add_argument("file", nargs="?", help="an instance or model")
    methods = ("accelerate", *_METHODS, "separator", "none")
    parser.add_argument(
        "--method", choices=methods, default="accelerate", help="default: accelerate"
    )
    parser.add_argument("--threads", type=int, default=1, help="for the exact search (default: 1)")
    parser.add_argument("--sets", type=int, help="how many the rule makes (default: 3)")
    parser.add_argument("--time-limit", type=float, default=1e7, metavar="SECONDS")
    parser.add_argument(
        "--gap", type=float, default=0.0, help="stop at this relative gap (default: 0)"
    )
    parser.add_argument("--solution", type=Path, metavar="FILE", help="write it, in SCIP's format")
    _file_options(parser)


def _strengthen(commands: Any) -> None:
    parser = _command(
        commands,
        "strengthen",
        "write a strengthened model for any solver",
        "model.mps strong.mps",
        "items.csv strong.lp --method counts_cats --rule gaps",
    )
    parser.add_argument("file", nargs="?", metavar="IN", help="an instance or model")
    parser.add_argument(
        "out", nargs="?", metavar="OUT", help="ends in .mps or .lp, and perhaps .gz"
    )
    parser.add_argument("--method", choices=_METHODS, default="auto")
    parser.add_argument("--sets", type=int, help="how many the rule makes (default: 3)")
    _file_options(parser)


def _report(commands: Any) -> None:
    parser = _command(
        commands,
        "report",
        "rebuild the report from stored results",
        "results/sweep --export paper",
        "results/sweep --against auto",
        "results/mkp50 results/mkp55 --out both.html",
    )
    parser.add_argument("--against", metavar="ARM", help="compare with this arm, or 'ARM: RULE'")
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument(
        "--out", type=Path, help="default: the folder's report.html, or comparison.html"
    )
    parser.add_argument(
        "--export", type=Path, metavar="FOLDER", help="also CSV, Markdown, LaTeX and PDF"
    )
    parser.add_argument(
        "--mlflow", action="store_true", help="also log to the store beside each folder"
    )


def _dashboard(commands: Any) -> None:
    parser = _command(
        commands,
        "dashboard",
        "serve MLflow on 127.0.0.1",
        "",
        "elsewhere --port 5050 --load experiments",
    )
    parser.add_argument("output", nargs="?", type=Path, default="results", help="default: results")
    parser.add_argument("--port", type=int, help="default: 5000, or any free one")
    parser.add_argument(
        "--load", nargs="+", type=Path, default=[], metavar="FOLDER", help="log these results too"
    )


def _list(commands: Any) -> None:
    parser = _command(
        commands,
        "list",
        "show what can be chosen, with a line on each",
        "",
        "rules --config-dir mine",
    )
    kinds = ("experiments", "families", "rules", "separators", "arms", "solvers")
    parser.add_argument("kind", nargs="?", choices=kinds, help="default: all of them")
    parser.add_argument("--config-dir", type=Path, metavar="FOLDER", help="with your own too")


def _fetch(commands: Any) -> None:
    parser = _command(
        commands,
        "fetch",
        "download public collections of instances, or list them",
        "",
        "sscflp gap",
        "sscflp --from /shared/mirror",
    )
    parser.add_argument("names", nargs="*", metavar="NAME", help="without one, they are listed")
    parser.add_argument(
        "--from", dest="mirror", metavar="ADDRESS", help="a mirror or folder, laid out as NAME/FILE"
    )


def _replay(commands: Any) -> None:
    parser = _command(
        commands,
        "replay",
        "repeat one stored solve, with the solver's log",
        "results/sweep 3fa9",
        "results/sweep --instance mkp50-3 --arm cats --rule gaps --write model.lp",
    )
    parser.add_argument("folder", type=Path, metavar="RESULTS")
    parser.add_argument("solve_id", nargs="?", metavar="SOLVE_ID", help="or a unique start of it")
    for column in ("instance", "arm", "rule", "solver", "family", "seed"):
        parser.add_argument(f"--{column}", help="choose the solve by this")
    parser.add_argument(
        "--write", type=Path, metavar="FILE", help="the model as the arm left it: .mps or .lp"
    )
    parser.add_argument(
        "--config-dir", type=Path, metavar="FOLDER", help="of your plug-ins, if they have moved"
    )
    parser.add_argument("--json", action="store_true", help="print JSON, and no log")


def _compare(commands: Any) -> None:
    parser = _command(
        commands,
        "compare",
        "pair two results folders solve by solve",
        "results/monday results/tuesday",
    )
    parser.add_argument("first", type=Path, metavar="A")
    parser.add_argument(
        "second", type=Path, metavar="B", help="a speed-up above 1 means that B is faster"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def _tune(commands: Any) -> None:
    parser = _command(
        commands,
        "tune",
        "search a rule's or an arm's settings, and confirm the winner on unseen instances",
        "name=sets family=clustered arms=[counts] rule=gaps instances=24 --param rule.sets=1:6",
    )
    parser.usage = "cats tune [the words of cats run ...] --param KEY=RANGE [options]"
    parser.allow_abbrev = False
    parser.add_argument(
        "--param",
        action="append",
        required=True,
        metavar="KEY=RANGE",
        help="rule.sets=2:6, rule.drop=0.0:0.5 or rule.rows=first,all; once for each",
    )
    parser.add_argument("--trials", type=int, default=20, help="default: 20")
    parser.add_argument(
        "--metric", choices=("seconds", "nodes"), default="seconds", help="default: seconds"
    )
