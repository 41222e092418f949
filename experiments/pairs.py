"""Stored solves beside their baselines, and selections of them."""

from functools import cache
from pathlib import Path

import pandas as pd

from pipeline.toolkit import open_summary

TIMED = ("default", "no_cuts")
BARE_ROOT = "bare_root"
load = cache(open_summary)


def pairs_in(folder: Path, *runs: str, against: str = "baseline") -> pd.DataFrame:
    """Each solve beside that of `against`.

    `group` names its family and solver setting, and an arm without a rule has its own name as one.
    """
    pairs = pd.concat([load(folder / run, against).pairs for run in runs], ignore_index=True)
    pairs = pairs[pairs["arm"] != "baseline"]
    named = pairs["family"] + ", " + pairs["solver"]
    return pairs.assign(
        group=pairs["family"].where(pairs["solver"] == "default", named),
        rule=pairs["rule"].mask(pairs["rule"] == "none", pairs["arm"]),
    )


def timed(pairs: pd.DataFrame) -> pd.DataFrame:
    return pairs[pairs["solver"].isin(TIMED)]


def having(pairs: pd.DataFrame, **values: object) -> pd.DataFrame:
    return pairs[(pairs[list(values)] == list(values.values())).all(axis=1)]
