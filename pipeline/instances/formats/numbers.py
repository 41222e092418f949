"""Numbers as people write them, and a run of them that remembers its lines."""

import re
from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from pipeline.instances.formats.text import FileFault
from pipeline.instances.instance import LARGEST_EXACT, Floats

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*(?!\1)([.,]\d*)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN_LINE = re.compile(r"[\d\s.]*", re.ASCII)
_COMMENT = re.compile(r"(//|#).*")
_NUMBERS_FIRST = re.compile(r"[\s;]*([-+.,]?\d[-+\d.,eE]*|nan|-?inf)([\s;]|$)", re.IGNORECASE)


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


class Numbers:
    """Those of `lines`, after any title. `take` reads on, and refuses to pass the end."""

    def __init__(self, lines: Sequence[str], first_line: int = 1) -> None:
        lines = [_COMMENT.sub("", line).replace(";", " ") for line in lines]
        start = next((at for at, line in enumerate(lines) if not _is_title(line)), len(lines))
        lines = lines[start:]
        commas = any("," in line for line in lines)
        mark = decimal_mark((w for line in lines for w in line.split()), ".") if commas else "."
        values, self.widths, numbers = array("d"), array("q"), array("q")
        for number, line in enumerate(lines, first_line + start):
            if found := _parse_line(line, number, mark):
                values.extend(found)
                self.widths.append(len(found))
                numbers.append(number)
        self.values = np.frombuffer(values)
        self._ends, self._lines = np.cumsum(self.widths), numbers or array("q", [first_line])
        self.taken = self.ragged = self.even = 0  # How many runs ended within a line, or with one.

    @property
    def left(self) -> int:
        return len(self.values) - self.taken

    def fault(self, cause: str) -> FileFault:
        """At the number that was taken last."""
        return FileFault(self.line_of(self.taken - 1), cause)

    def line_of(self, place: int) -> int:
        row = int(np.searchsorted(self._ends, place, side="right"))
        return self._lines[min(row, len(self._lines) - 1)]

    def take(self, count: int, what: str) -> Floats:
        if count > self.left:
            cause = f"{what}: {count:,} expected, {self.left:,} left"
            raise FileFault(self._lines[-1], f"it is cut short, or a count is wrong ({cause})")
        self.taken += count
        if count > 1:
            even = self._ends[np.searchsorted(self._ends, self.taken)] == self.taken
            self.even, self.ragged = self.even + even, self.ragged + (not even)
        return self.values[self.taken - count : self.taken]

    def take_table(self, rows: int, columns: int, what: str) -> Floats:
        return self.take(rows * columns, what).reshape(rows, columns)

    def take_count(self, what: str) -> int:
        (count,) = self.take(1, f"the number of {what}")
        if count < 1 or count % 1:
            raise self.fault(f"the number of {what} must be whole and positive, not {count:g}")
        return int(count)

    def take_lines(self, count: int, width: int, what: str) -> Floats:
        """`count` lines of `width` numbers each."""
        first = int(np.searchsorted(self._ends, self.taken, side="right"))
        for row, found in enumerate(self.widths[first : first + count], first):
            if found != width:
                cause = f"{what}: {count:,} lines of {width} numbers expected, but this has {found}"
                raise FileFault(self._lines[row], cause)
        return self.take(count * width, what).reshape(count, width)

    def finish(self) -> None:
        if self.left:
            cause = f"the counts do not add up: {self.left:,} numbers are left over"
            raise FileFault(self.line_of(self.taken), cause)


def _is_title(line: str) -> bool:
    """Text that begins with no number, or in which words outnumber numbers."""
    words = line.split()
    return not _NUMBERS_FIRST.match(line) or (
        len(words) < 2 * sum(not _NUMBERS_FIRST.match(word) for word in words[:50])
    )


def _parse_line(line: str, number: int, mark: str | None) -> list[float]:
    if mark == "." and _PLAIN_LINE.fullmatch(line):
        try:
            found = list(map(float, line.split()))
            if max(found, default=0) < LARGEST_EXACT:
                return found
        except ValueError:
            pass
    return [parse_number(word, number, mark) for word in line.split()]
