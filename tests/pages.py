"""Following a page of the docs as a reader would."""

import os
import re
import sys
from pathlib import Path

from tests.commands import NO_MLFLOW, ROOT, finish, start


def follow(page, folder):
    """Write each block that follows a file's name in backticks and a colon; run the others.

    A `text` block after a command must be what that printed, line by line, up to any `...`.
    """
    env = {**NO_MLFLOW, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    pattern = r"(?:`([\w./]+)`:\n\n)?```(\w+)\n(.*?)```"
    ran, printed = 0, ""
    for name, kind, text in re.findall(pattern, (ROOT / page).read_text(), re.DOTALL):
        if name and "." in name:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
        elif kind in ("bash", "python"):
            command = ["bash", "-ec", text] if kind == "bash" else [sys.executable, "-c", text]
            printed, ran = finish(start(folder, command, env)).stdout, ran + 1
        elif kind == "text":
            for line in text.splitlines():
                assert line.partition("...")[0] in printed, printed
    return ran
