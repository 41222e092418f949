"""A table of items, as people keep it. Where two readings are possible, it asks."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isclose
from typing import NamedTuple

from pipeline.instances.formats import headings
from pipeline.instances.formats.cells import Line, delimiters, split_lines, turned
from pipeline.instances.formats.headings import PROFIT, WEIGHT, rank
from pipeline.instances.formats.numbers import decimal_mark, parse_number
from pipeline.instances.formats.text import FileFault
from pipeline.instances.instance import Instance, Known

_AMOUNT = re.compile(
    r"([-+]?)\s*([$€£¥₹]|USD|EUR|GBP|CHF)?\s*"
    r"([-+]?[.,]?\d(?:[\d.,'’ ]*\d)?\.?(?:[eE][-+]?\d+)?)\s*([$€£¥₹]|[^\W\d_]{1,8}[²³]?)?"
)
_PROFIT_FLAG = "--profit-column (family.profit_column)"
_WEIGHT_FLAG = "--weight-columns (family.weight_columns)"


@dataclass(frozen=True)
class TableOptions:
    """What the user says of a table. A column is given by its heading, or its index from 0."""

    capacities: Sequence[float] | None = None
    profit: str | None = None
    weights: Sequence[str] | None = None
    name: str | None = None
    sheet: str | None = None


class Table(NamedTuple):
    """`lines` are all but the header. Without one, the header is an empty line 0."""

    header: Line
    lines: list[Line]
    usual_mark: str = "."
    on_its_side: bool = False


class _Stated(NamedTuple):
    """A capacity as written, with the words that name it and the column that it stands under."""

    text: str
    line: int
    name: str
    column: int | None = None


def find_in_text(text: str, options: TableOptions) -> Table | None:
    """None unless the text looks like a table. Blanks part cells only under known headings."""
    start = text if len(text) < 200_000 else text[: text.rfind("\n", 0, 200_000) + 1] or text
    only_numbers = options.profit is None and not re.search(r"[^-+.\d\s]", start)
    for known in () if only_numbers else (True, False):
        for delimiter in delimiters(text):
            is_guess = delimiter in " \t" and not known and options.profit is None
            if is_guess and not _has_names(start, delimiter):
                continue
            if find_table(split_lines(start, delimiter), options, known):
                table = find_table(split_lines(text, delimiter), options, known)
                return table and table._replace(usual_mark="," if delimiter == ";" else ".")
    return None


def _has_names(text: str, delimiter: str) -> bool:
    lines = split_lines(text, delimiter)[1:6]
    return delimiter == "\t" and all(
        line.cells[0] and not _is_number(line.cells[0]) for line in lines
    )


def find_table(lines: list[Line], options: TableOptions, known: bool) -> Table | None:
    """With `known`, only one whose headings name a profit and a weight."""
    for on_its_side in (False, True) if known else (False,):
        rows = turned(lines) if on_its_side else lines
        for at, header in enumerate(rows[:50]):
            if _is_header(header, rows[at + 1 : at + 6], options, known):
                return Table(header, rows[:at] + rows[at + 1 :], ".", on_its_side)
    numbers = [sum(map(_is_number, line.cells)) for line in lines[:50]]
    if not known and len(numbers) > 1 and min(numbers[:-1]) > 1:
        return Table(Line(0, []), lines)
    return None


def _is_header(line: Line, below: list[Line], options: TableOptions, known: bool) -> bool:
    """A sentence can list "profit, weight" too, but no numbers stand below those words."""
    words = [at for at, cell in enumerate(line.cells) if cell and not _is_number(cell)]
    columns = [at for at in words if any(_is_number(other.cell(at)) for other in below)]
    if not known:
        return len(columns) > 1 and not any(map(_is_number, line.cells))
    given = {name.casefold() for name in (options.profit, *(options.weights or ())) if name}
    named = [
        [at for at in words if rank(line.cells[at], kind) or line.cells[at].casefold() in given]
        for kind in (PROFIT, WEIGHT)
    ]
    both = {*named[0], *named[1]}
    return all(named) and len(both) > 1 and (not below or bool(both & {*columns}))


def _is_number(cell: str) -> bool:
    return bool(_AMOUNT.fullmatch(cell)) or cell.lower() == "nan"


def _first_word(cells: Sequence[str]) -> str:
    return next((cell for cell in cells if cell and not _is_number(cell)), "")


def read_table(table: Table, options: TableOptions, file: str) -> Instance:
    try:
        return _Reader(table, options, file).instance()
    except FileFault as fault:
        if not table.on_its_side:
            raise
        place = f", in its column {fault.line}" if fault.line else ""
        raise FileFault(None, f"read as a table on its side{place}: {fault.cause}") from None


class _Reader:
    def __init__(self, table: Table, options: TableOptions, file: str) -> None:
        self.header, self.options, self.file = table.header, options, file
        self.on_its_side = table.on_its_side
        lines = [line for line in table.lines if line.cells != table.header.cells]
        self.above = [line for line in lines if line.number < self.header.number]
        self.below = lines[len(self.above) :]
        if table.on_its_side and not self.below:  # Its headings stand on the right.
            self.above, self.below = [], self.above
        if not self.below:
            raise self._fault("it is cut short: no item follows the header")
        cells = (_digits(cell) for line in self.below for cell in line.cells if _is_number(cell))
        self.mark = decimal_mark(cells, table.usual_mark)
        self.width = max(len(line.cells) for line in (self.header, *self.below[:1]))
        self.units: dict[int, str] = {}
        self.items: list[Line] = []
        self.profit = self._profit_column()
        self.stated: list[_Stated] = []
        self.optimum: float | None = None

    def instance(self) -> Instance:
        self._sort_lines()
        self._capacity_columns()
        weights, capacities = self._weights_and_capacities()
        bounds = [at for at in range(self.width) if headings.is_bound(self.header.cell(at))]
        unused = len(self._number_columns()) - 1 - len(weights)
        if not self.header.number and unused > 1 and self.width > len(self.items):
            raise self._fault(
                f"does the table lie on its side? It has {len(self.items)} rows of {self.width} "
                "numbers and no headings. Write profit and weight before its rows, or above "
                "its columns"
            )
        label = self._label_column({self.profit, *weights, *bounds})
        instance = Instance.knapsack(
            self._column(self.profit),
            [self._column(at) for at in weights],
            [
                self._amount(x.text, x.line, at) if isinstance(x, _Stated) else x
                for at, x in zip(weights, capacities, strict=True)
            ],
            self._column(bounds[0]) if bounds else 1,
        )
        for at in sorted(set(self._number_columns()) - {self.profit, *weights, *bounds, label}):
            if not headings.is_capacity(self.header.cell(at)):
                self._warn(f": the column {self._title(at)} is not used")
        parts = [f"profit {self._title(self.profit)}"]
        parts += [
            f"weight {self._title(at)} up to {most:.15g}"
            for at, most in zip(weights, instance.row_upper, strict=True)
        ]
        parts += [
            f"{what} {self._title(at)}"
            for what, at in (("bounds", next(iter(bounds), None)), ("names", label))
            if at is not None
        ]
        return replace(
            instance,
            known=None if self.optimum is None else Known(self.optimum, True),
            item_labels=() if label is None else tuple(line.cell(label) for line in self.items),
            reading="; ".join(parts) + " (the table lies on its side)" * self.on_its_side,
        )

    def _fault(self, cause: str) -> FileFault:
        return FileFault(self.header.number or None, cause)

    def _warn(self, text: str) -> None:
        warnings.warn(self.file + text, stacklevel=1)

    def _title(self, at: int) -> str:
        return repr(self.header.cell(at)[:40]) if self.header.cell(at) else f"at index {at}"

    def _ask(self, what: str, flag: str, among: Sequence[int]) -> FileFault:
        if not self.header.number:
            return self._fault(
                "the table has no header, so which column is which? Give indices from 0 with "
                f"{_PROFIT_FLAG} and {_WEIGHT_FLAG}"
            )
        listed = ", ".join(map(self._title, among[:12]))
        return self._fault(f"which column is {what}? Choose from {listed} with {flag}")

    def _given(self, name: str) -> int:
        found = [
            at for at, cell in enumerate(self.header.cells) if cell.casefold() == name.casefold()
        ]
        if len(found) == 1 or (not found and name.isdecimal() and int(name) < self.width):
            return found[0] if found else int(name)
        problem = "several columns are" if found else "no column is"
        valid = "".join(f"{cell[:40]!r}, " for cell in self.header.cells[:12] if cell)
        raise self._fault(
            f"{problem} called {name!r}; give {valid}an index from 0 to {self.width - 1}"
        )

    def _number_columns(self) -> list[int]:
        some = (self.items or self.below)[:5]
        return [at for at in range(self.width) if any(_is_number(line.cell(at)) for line in some)]

    def _best(self, kind: tuple[set[str], set[str]], taken: Sequence[int]) -> list[int]:
        ranks = {at: rank(x, kind) for at, x in enumerate(self.header.cells) if at not in taken}
        return [at for at in ranks if ranks[at] == max(1, *ranks.values())]

    def _profit_column(self) -> int:
        if self.options.profit is not None:
            return self._given(self.options.profit)
        found = self._best(PROFIT, [self._given(name) for name in self.options.weights or ()])
        if len(found) != 1:
            raise self._ask("the profit", _PROFIT_FLAG, found or self._number_columns())
        return found[0]

    def _likely_weights(self) -> list[int]:
        if self.options.weights is not None:
            return [self._given(name) for name in self.options.weights]
        return self._best(WEIGHT, [self.profit])

    def _sort_lines(self) -> None:
        """A line is told by its first word, and only if it lacks what an item has."""
        needed, doubtful = [self.profit, *self._likely_weights()], []
        last = max(
            (at for at, cell in enumerate(self.header.cells) if cell), default=self.width - 1
        )
        for line in self.above:
            self._note_capacities(line, aligned=False)
        for line in self.below:
            word = _first_word(line.cells)
            whole = all(_is_number(line.cell(at)) for at in needed)
            at_an_end = line is self.below[0] or (self.stated and line is self.below[-1])
            is_text = not any(map(_is_number, line.cells)) and not headings.is_capacity(word)
            if at_an_end and is_text and len(self.below) > 1:
                self._warn(f", line {line.number}: taken for a note")
            elif headings.is_total(word) and (not whole or self._is_sum(line, needed)):
                self._warn(f", line {line.number}: taken for a total")
            elif headings.is_optimum(word) and not whole:
                self.optimum = self._amount(
                    next(filter(_is_number, line.cells), ""), line.number, -1
                )
            elif headings.is_capacity(word) and not whole:
                self._note_capacities(line, aligned=True)
            elif any(line.cells[last + 1 :]):
                raise FileFault(
                    line.number, f"the line has more cells than the header's {last + 1}"
                )
            else:
                self.items.append(line)
                named_so = headings.is_capacity(word) and not headings.subject_of(word)
                doubtful += [(line, word)] * (named_so or headings.is_total(word))
        if not self.items:
            raise self._fault("it is cut short: no item follows the header")
        for line, word in doubtful:
            self._settle(line, word)

    def _settle(self, line: Line, word: str) -> None:
        """For a line that has all that an item has, under a name such as `Capacity` or `Total`."""
        is_last = line is self.items[-1]
        if headings.is_total(word):
            if is_last:
                cause = f"{word!r} is not the sum of the items, so is it one? Rename or remove it"
                raise FileFault(line.number, cause)
        elif not self.stated and self._amount(line.cell(self.profit), line.number, -1) == 0:
            self.items.remove(line)
            cells = ["" if at == self.profit else cell for at, cell in enumerate(line.cells)]
            self._note_capacities(Line(line.number, cells), aligned=True)
        elif not self.stated and self.options.capacities is None and not self._capacity_headings():
            raise FileFault(
                line.number,
                f"is {word!r} an item or the capacity? Leave its profit empty, or give the "
                "capacity with --capacity (family.capacity)",
            )

    def _is_sum(self, line: Line, columns: Sequence[int]) -> bool:
        sums = (
            (self._amount(line.cell(at), line.number, at), sum(self._column(at))) for at in columns
        )
        return any(isclose(*both, rel_tol=1e-3) for both in sums)

    def _note_capacities(self, line: Line, aligned: bool) -> None:
        """They are `aligned` with their columns, unless one stands where no weight can."""
        cells = (
            line.cells if len(line.cells) > 1 or aligned else re.split(r"\s*[:=]\s*", line.cells[0])
        )
        word = _first_word(cells)
        if not headings.is_capacity(word):
            return
        places = [
            at
            for at, cell in enumerate(cells)
            if re.search(r"\d|^nan$", cell, re.I) and cell != word
        ]
        numbers = set(self._number_columns())
        aligned = aligned and self.profit not in places and numbers >= {*places}
        is_short = aligned and self.profit != max(numbers) >= len(cells)
        if is_short and not headings.subject_of(word):
            raise FileFault(line.number, "it is cut short: the capacity row has too few cells")
        aligned = aligned and (len(places) > 1 or self._named(word) is None)
        self.stated += [
            _Stated(cells[at], line.number, word, at if aligned else None) for at in places
        ]

    def _capacity_headings(self) -> list[int]:
        """A column `budget` that is the only weight there is holds no capacity."""
        weights = self._likely_weights()
        found = [at for at, cell in enumerate(self.header.cells) if headings.is_capacity(cell)]
        return [at for at in found if at != self.profit and [at] != weights]

    def _capacity_columns(self) -> None:
        for at in [] if self.stated else self._capacity_headings():
            cells = {line.cell(at): line.number for line in self.items if line.cell(at)}
            if len(cells) == 1:
                self.stated.append(_Stated(*cells.popitem(), self.header.cell(at)))
            elif self.options.capacities is None:
                raise self._fault(f"the column {self._title(at)} must hold one value")

    def _named(self, capacity: str) -> int | None:
        """The one column whose heading has all the words that say what a capacity is for."""
        subject = headings.subject_of(capacity)
        found = [
            at
            for at, cell in enumerate(self.header.cells)
            if subject
            and subject <= set(headings.words_of(cell))
            and not headings.is_capacity(cell)
        ]
        return found[0] if len(found) == 1 and found != [self.profit] else None

    def _weights_and_capacities(self) -> tuple[list[int], Sequence[_Stated | float]]:
        capacity_columns = self._capacity_headings()
        likely = [at for at in self._likely_weights() if at not in capacity_columns]
        placed: dict[int, _Stated] = {}
        loose = []
        for stated in self.stated:
            if stated.column is not None and headings.is_total(self.header.cell(stated.column)):
                continue
            at = self._named(stated.name) if stated.column is None else stated.column
            if at in placed:
                raise FileFault(stated.line, f"this is a second capacity for {self._title(at)}")
            if at is None:
                loose.append(stated)
            else:
                placed[at] = stated
        plain = [
            at for at in likely if not placed or loose or rank(self.header.cell(at), WEIGHT) == 2
        ]
        weights = likely if self.options.weights is not None else sorted({*plain, *placed})
        others = [at for at in self._number_columns() if at not in (self.profit, *capacity_columns)]
        given = self.options.capacities
        if not weights or (given and len(given) < len(weights) and self.options.weights is None):
            counts = f" ({len(weights)} weight columns, but {len(given or ())} capacities)" * bool(
                weights
            )
            raise self._ask(f"a weight{counts}", _WEIGHT_FLAG, weights or others)
        if given is not None:
            if len(given) != len(weights):
                raise self._fault(
                    f"{len(weights)} weight columns, but {len(given)} capacities were given"
                )
            return weights, given
        lacking = [at for at in weights if at not in placed]
        in_order = len({(x.name, x.line) for x in loose}) == 1
        if loose and (len(loose) != len(lacking) or not (in_order or len(loose) == 1)):
            raise FileFault(
                loose[0].line,
                f"which column is {loose[0].name[:40]!r} for? Put each capacity under its own, or "
                f"give {_WEIGHT_FLAG} and --capacity",
            )
        placed |= dict(zip(lacking, loose, strict=False))
        for at in (at for at in weights if at not in placed):
            cause = f"the column {self._title(at)} has no capacity; add a row 'capacity', or"
            raise self._fault(f"{cause} set family.capacity or --capacity")
        return weights, [placed[at] for at in weights]

    def _label_column(self, taken: set[int]) -> int | None:
        if self.options.name is not None:
            return self._given(self.options.name)
        free = [at for at in range(self.width) if at not in taken and self.items[0].cell(at)]
        texts = [at for at in free if at not in self._number_columns()]
        named = [at for at in free if headings.is_label(self.header.cell(at))]
        return next(iter([at for at in named if at in texts] or named or texts), None)

    def _column(self, at: int) -> list[float]:
        return [self._amount(line.cell(at), line.number, at) for line in self.items]

    def _amount(self, cell: str, line: int, column: int) -> float:
        """A number, which may carry its column's one unit or currency."""
        if found := _AMOUNT.fullmatch(unicodedata.normalize("NFKC", cell)):
            unit = f"{found[2] or ''}{found[4] or ''}"
            if unit and column >= 0 and self.units.setdefault(column, unit).lower() != unit.lower():
                cause = (
                    f"{cell[:40]!r} is not in {self.units[column]}, as the rest of its column is"
                )
                raise FileFault(line, cause)
            if re.fullmatch(r"[kKMB]|[Mm]n|bn|[eE]", found[4] or ""):
                raise FileFault(line, f"{cell[:40]!r} is shortened; write the number in full")
        return parse_number(_digits(cell), line, self.mark)


def _digits(cell: str) -> str:
    found = _AMOUNT.fullmatch(unicodedata.normalize("NFKC", cell))
    return found[1] + found[3] if found else cell
