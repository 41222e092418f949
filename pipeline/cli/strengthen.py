"""`cats strengthen`"""

import gzip
import json
import re
import warnings
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from pyscipopt import Model

from pipeline.cli.loading import load_instance, strengthen_as_asked
from pipeline.errors import InputError
from pipeline.instances.model import build_model
from pipeline.store.atomic import replacing

# In an LP file, a name that starts like a number or is a keyword would be read as one.
_NAMES = {
    ".mps": re.compile(r"[!-~]{1,250}"),
    ".lp": re.compile(
        r"(?!(e[\d.e].*|e|inf.*|nan.*|free|end|bounds?|bin|binary|binaries|gen|generals?|integers?"
        r"|st|s\.t\.|sos|semis?|m(ax|in)(imi[sz]e|imum)?)$)[a-z_][\w.#(),@]{0,250}",
        re.IGNORECASE | re.ASCII,
    ),
}


def run(arguments: Namespace) -> int:
    out: Path = arguments.out
    suffix = Path(out.name.lower().removesuffix(".gz")).suffix
    if suffix not in _NAMES:
        raise InputError(f"{out}: the name must end in .mps or .lp, and perhaps .gz")
    model, _ = build_model(load_instance(arguments))
    # These formats have no place for a starting solution.
    added = replace(strengthen_as_asked(model, arguments), start_objective=None)
    data = _written(model, suffix, out)
    with replacing(out) as file:
        file.write(gzip.compress(data, mtime=0) if out.suffix.lower() == ".gz" else data)
    counts = [variable.name for variable in added.count_variables]
    result = {
        "file": str(out),
        "cuts": len(added.cuts),
        "count_variables": counts,
        "reason": added.reason,
    }
    advice = "\nTell your solver to branch first on the variables cats__count_*." * bool(counts)
    print(json.dumps(result) if arguments.json else f"{added}\nWrote {out}.{advice}")
    return 0


def _written(model: Model, suffix: str, out: Path) -> bytes:
    names = [part.name for part in (*model.getVars(), *model.getConss())]
    odd = next((name for name in names if name and not _NAMES[suffix].fullmatch(name)), None)
    if odd:
        message = f"{out}: the format cannot hold the name {odd!r}, so all names are numbered"
        warnings.warn(message, stacklevel=1)
    with TemporaryDirectory() as folder:
        draft = Path(folder, f"model{suffix}")
        model.writeProblem(str(draft), genericnames=bool(odd), verbose=False)
        return draft.read_bytes()
