"""From a file's bytes to clean text, and what can be wrong with a file."""

import bz2
import codecs
import gzip
import lzma
import re
import zlib
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

MOST_BYTES = 64 * 2**20
_MOST_LINES = 8_000_000
_MOST_BLANK_LINES = 10_000
_NO_BLANKS = dict.fromkeys(b" \t")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_PACKINGS: tuple[Any, ...] = (
    (b"\x1f\x8b", "gzip", gzip.open),
    (rb"BZh[1-9](1AY|\x17rE|$)", "bzip2", bz2.open),
    (b"\xfd7zXZ", "xz", lzma.open),
)
_PLAIN = {"\r\n": "\n", "\r": "\n", "\xa0": " ", "\u202f": " ", "\u2212": "-", "\u2009": " "}
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")


class FileFault(ValueError):
    def __init__(self, line: int | None, cause: str) -> None:
        super().__init__(cause)
        self.line, self.cause = line, cause


class NotAnInstance(FileFault):
    """The file does not even resemble an instance, so a folder may hold it."""


def as_text(data: bytes) -> str:
    text = _decode(data)
    if "\0" in text:
        raise NotAnInstance(None, "it is not text; save a spreadsheet as .xlsx or CSV")
    for typed, plain in _PLAIN.items():
        text = text.replace(typed, plain)
    if not text.strip():
        raise FileFault(1, "the file is empty")
    if text.count("\n") > _MOST_LINES or "\n" * _MOST_BLANK_LINES in text.translate(_NO_BLANKS):
        limits = f"{_MOST_LINES:,} lines, or {_MOST_BLANK_LINES:,} blank ones in a row"
        raise FileFault(None, f"it holds more than the limit of {limits}")
    return _INVISIBLE.sub("", text)


def read_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        start = file.peek(10)
        name, unpacking = next((x for mark, *x in _PACKINGS if re.match(mark, start)), ("", None))
        try:
            source = unpacking(file) if unpacking else file
            data = b"".join(islice(iter(partial(source.read, 2**20), b""), (MOST_BYTES >> 20) + 1))
        except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
            if not name:
                raise
            raise FileFault(None, f"its {name} data are cut short or damaged ({error})") from None
    if len(data) > MOST_BYTES:
        raise FileFault(None, f"it holds more than the limit of {MOST_BYTES >> 20} MB")
    return data


def _decode(data: bytes) -> str:
    """A wrong guess of a code page can garble a name, but never a number."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    for zeros, name in ((data[1:400:2], "utf-16-le"), (data[:400:2], "utf-16-be")):
        if not encoding and zeros.count(0) > 0.6 * len(zeros):
            encoding = name
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].count(b"\n") + 1
            raise FileFault(line, f"its {encoding} text is cut short or damaged") from None
        return data.decode("cp1252", errors="replace")
