"""`python -m experiments STUDY` repeats a study and rewrites its tables and figure."""

import argparse
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from pipeline.toolkit import exit_code

STUDIES = sorted(path.parent.name for path in Path(__file__).parent.glob("*/analysis.py"))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments", description=__doc__)
    parser.add_argument("study", choices=STUDIES)
    parser.add_argument(
        "--stored", action="store_true", help="solve nothing; use the stored Parquet"
    )
    arguments = parser.parse_args()
    study = import_module(f"experiments.{arguments.study}.analysis").STUDY
    try:
        if not arguments.stored:
            study.run()
    except subprocess.CalledProcessError as error:
        return error.returncode
    study.refresh()
    return 0


if __name__ == "__main__":
    sys.exit(exit_code(main))
