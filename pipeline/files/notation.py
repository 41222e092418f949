"""Numbers as people write them."""

import re
from collections.abc import Iterable

from pipeline.files.faults import FileFault
from pipeline.instances.instance import LARGEST_EXACT

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*(?!\1)([.,]\d*)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def decimal_mark(words: Iterable[str], usual: str) -> str | None:
    """The mark that a file's numbers show; `usual` if only that occurs; None if it is unclear."""
    seen = set()
    for word in words:
        marks = re.findall("[.,]", word)
        if not marks or not re.fullmatch(r"[-+\d.,eE '’]+", word):
            continue
        if not _EITHER.fullmatch(word):
            repeated = marks.count(marks[-1]) > 1
            return ".,".replace(marks[-1], "") if repeated else str(marks[-1])
        seen.add(marks[0])
    return usual if seen <= {usual} else None


def parse_number(word: str, line: int, mark: str | None = ".") -> float:
    plain = word.strip()
    if mark is None and _EITHER.fullmatch(plain):
        raise FileFault(
            line,
            f"{word!r} may be a decimal or hold a thousands separator; write it with neither "
            "or with another number of decimals",
        )
    if (grouped := _GROUPED.fullmatch(plain)) and grouped[1] != mark:
        plain = plain.replace(grouped[1], "")
    if mark == ",":
        plain = plain.translate({ord(","): ".", ord("."): ","})
    if not NUMBER.fullmatch(plain):
        raise FileFault(
            line, f"{word[:40]!r} is not a finite number" if plain else "a number is missing"
        )
    if abs(number := float(plain)) >= LARGEST_EXACT:
        raise FileFault(line, f"{word[:40]} is 2^53 or more, which the solver cannot hold exactly")
    return number
