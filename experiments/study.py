"""A study: the runs behind a write-up, and the tables and figure that are made from them."""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pipeline.report.markup import as_markdown
from pipeline.report.style import house_style
from pipeline.report.tables import Table
from pipeline.store.results import CUTS_FILE, SOLVES_FILE


@dataclass(frozen=True)
class Study:
    """`experiments` are names in `conf/experiment`; `measurements` lie outside the pipeline."""

    folder: Path
    experiments: Sequence[str]
    tables: Callable[[], Sequence[Table]]
    figure: Callable[[], Figure]
    measurements: Mapping[str, Callable[[], pd.DataFrame]] = field(default_factory=dict)

    def run(self) -> None:
        """Solve what `results/` lacks, and put the Parquet beside the write-up."""
        for name in self.experiments:
            subprocess.run([sys.executable, "-m", "pipeline", f"+experiment={name}"], check=True)
            (self.folder / name).mkdir(exist_ok=True)
            for file in (SOLVES_FILE, CUTS_FILE):
                shutil.copyfile(Path("results", name, file), self.folder / name / file)
        for name, measure in self.measurements.items():
            measure().to_parquet(self.folder / f"{name}.parquet", index=False)

    def write_up(self) -> str:
        """The README, with each table after its line `<!-- table: NAME -->` made anew."""
        tables = {table.name: as_markdown(table) for table in self.tables()}
        text = (self.folder / "README.md").read_text()
        return re.sub(r"(<!-- table: (\w+) -->\n)(\|.*\n)*", lambda x: x[1] + tables[x[2]], text)

    def refresh(self) -> None:
        (self.folder / "README.md").write_text(self.write_up())
        with house_style():
            self.figure().savefig(self.folder / "figure.png", dpi=110)
