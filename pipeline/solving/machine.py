"""Which times may be compared."""

import platform
import re
from functools import cache
from pathlib import Path


@cache
def machine_kind() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*:(.*)", info.read_text()) if info.exists() else None
    processor = " ".join(model[1].split()) if model else platform.processor()
    return ", ".join(filter(None, (processor, platform.machine(), platform.system())))
