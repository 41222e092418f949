"""An instance as an MPS or LP file, with every number in full."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Context, Decimal
from itertools import compress
from math import isfinite
from typing import NamedTuple

import numpy as np

from cats_core.whole_numbers import as_written
from pipeline.instances.formats.lp import KEYWORD, read_lp
from pipeline.instances.formats.mps import read_mps
from pipeline.instances.instance import (
    LOWER,
    OBJECTIVE,
    UPPER,
    Instance,
    Number,
    distinct,
)
from pipeline.instances.special import Indicator, Quadratic, SemiContinuous, Sos

# What other readers would refuse, or take for a comment, a number or a keyword.
_ODD_LETTERS = {"mps": r"[\s\x00-\x1f\x7f]", "lp": r"[^\w!\"#$%&(),.;?@`'{}|~]"}
_ODD_START = {
    "mps": r"[$*]|'marker'$|(name|objsense?|objname|qsection|qcmatrix|rhs|ranges|bounds)$",
    "lp": r"[\d.;]|e[\de.]|e$|inf|nan|(free|s[12]|subject|such|lazy|user|m(ax|in)\w*)$",
}


class _Row(NamedTuple):
    """Terms go by variable. A side is None where there is none."""

    terms: dict[int, Number]
    lower: Number | None
    upper: Number | None
    products: Sequence[tuple[int, int, float]] = ()
    switch: tuple[int, int] | None = None

    def sides(self) -> list[tuple[str, Number]]:
        if self.lower is not None and self.lower == self.upper:
            return [("=", self.lower)]
        both = ((">=", self.lower), ("<=", self.upper))
        return [(sense, side) for sense, side in both if side is not None]


class Written(NamedTuple):
    text: str
    renamed: dict[str, str]  # The names that the format cannot hold, and what stands for them.


def write_model(instance: Instance, format: str) -> Written:
    """`format` is `mps` or `lp`. Raises `ValueError` unless the text reads back as the instance."""
    variables = _held(instance.variables, format, "x")
    given = [(name, row) for name, row in _rows(instance) if row.sides()]
    *names, objective = _held([*(name for name, _ in given), "objective"], format, "row")
    rows = dict(zip(names, (row for _, row in given), strict=True))
    lines = (_mps if format == "mps" else _lp)(instance, variables, rows, objective)
    text = "\n".join([*lines, ""])
    if _meaning((read_mps if format == "mps" else read_lp)(text)) != _meaning(instance):
        raise ValueError(f"the model would not read back the same from {format.upper()}")
    old = [*instance.variables, *(name for name, _ in given)]
    pairs = zip(old, [*variables, *names], strict=True)
    return Written(text, {before: after for before, after in pairs if before != after})


def _held(names: Sequence[str], format: str, stem: str) -> tuple[str, ...]:
    def mended(name: str) -> str:
        if format == "lp":  # CPLEX and HiGHS take square brackets for products.
            name = name.replace("[", "(").replace("]", ")")
        name = re.sub(_ODD_LETTERS[format], "_", name)[:240]
        odd = re.match(_ODD_START[format], name, re.IGNORECASE)
        return "_" + name if odd or (format == "lp" and KEYWORD.fullmatch(name)) else name

    # Names that need no change come first, so that they are never the ones to give way.
    new = list(map(mended, names))
    order = sorted(range(len(names)), key=lambda at: new[at] != names[at])
    found = dict(zip(order, distinct((new[at] for at in order), stem), strict=True))
    return tuple(found[at] for at in range(len(names)))


def _limit(instance: Instance, row: int, column: int, value: float) -> Number | None:
    return instance.exact(row, column, value) if isfinite(value) else None


def _rows(instance: Instance) -> Iterator[tuple[str, _Row]]:
    matrix = instance.matrix
    for row, name in enumerate(instance.rows):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        entries = zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
        terms = {at: instance.exact(row, at, value) for at, value in entries if value}
        lower = _limit(instance, row, LOWER, instance.row_lower[row])
        yield name, _Row(terms, lower, _limit(instance, row, UPPER, instance.row_upper[row]))
    for x in instance.special:
        if isinstance(x, Indicator | Quadratic):
            low, high = (as_written(side) if isfinite(side) else None for side in x[-2:])
            plain = _Row({at: as_written(value) for at, value in x.terms if value}, low, high)
            if isinstance(x, Quadratic):
                yield x.name, plain._replace(products=x.products)
            else:
                yield x.name, plain._replace(switch=(x.switch, x.on))


def _profits(instance: Instance) -> list[Number]:
    return [instance.exact(OBJECTIVE, at, x) for at, x in enumerate(instance.objective.tolist())]


def _bounds(instance: Instance) -> Iterator[tuple[Number | None, Number | None, bool]]:
    """For each variable, its bounds as a file states them, and whether it may be 0 besides."""
    least = {x.variable: x.least for x in instance.special if isinstance(x, SemiContinuous)}
    for at, (lower, upper) in enumerate(zip(instance.lower, instance.upper, strict=True)):
        low = _limit(instance, LOWER, at, least.get(at, lower))
        yield low, _limit(instance, UPPER, at, upper), at in least


def _binaries(instance: Instance) -> list[bool]:
    domains = zip(_bounds(instance), instance.integer.tolist(), strict=True)
    return [integer and bounds == (0, 1, False) for bounds, integer in domains]


def _meaning(instance: Instance) -> object:
    """All that decides the optimum, in a form that does not depend on the file's format."""
    halves = []
    for _, row in _rows(instance):
        products: dict[tuple[int, ...], float] = {}
        for *pair, value in row.products:
            key = tuple(sorted(map(int, pair)))
            products[key] = float(f"{products.get(key, 0) + value:.14g}")
        sides = ((">=", row.lower), ("<=", row.upper))
        halves += [
            (row.terms, products, row.switch, *side) for side in sides if side[1] is not None
        ]
    sets = [x[1:] for x in instance.special if isinstance(x, Sos)]
    domains = list(zip(_bounds(instance), instance.integer.tolist(), strict=True))
    offset = instance.exact(OBJECTIVE, LOWER, instance.offset)
    return instance.maximize, offset, _profits(instance), domains, halves, sets


def _digits(number: Number | float) -> str:
    exact = as_written(number) if isinstance(number, float) else number
    decimal = Context(prec=800).divide(Decimal(exact.numerator), Decimal(exact.denominator))
    return f"{decimal:f}" if decimal.adjusted() > -8 else f"{decimal:e}"


def _mps(
    instance: Instance, variables: Sequence[str], rows: dict[str, _Row], objective: str
) -> Iterator[str]:
    yield from ("NAME model", *(["OBJSENSE", "    MAX"] * instance.maximize), "ROWS")
    yield f" N  {objective}"
    columns = [[(objective, profit)] for profit in _profits(instance)]
    for name, row in rows.items():
        yield f" {dict(zip(('=', '>=', '<='), 'EGL', strict=True))[row.sides()[-1][0]]}  {name}"
        for at, value in row.terms.items():
            columns[at].append((name, value))
    yield "COLUMNS"
    marks = np.diff(instance.integer.astype(int), prepend=0, append=0).tolist()
    for at, mark in enumerate(marks):
        if mark:
            yield f"    MARKER  'MARKER'  '{'INTORG' if mark > 0 else 'INTEND'}'"
        for name, value in columns[at] if at < len(columns) else ():
            yield f"    {variables[at]:8}  {name:8}  {_digits(value)}"
    yield "RHS"
    if offset := instance.exact(OBJECTIVE, LOWER, instance.offset):
        yield f"    rhs_set   {objective}  {_digits(-offset)}"
    yield from (
        f"    rhs_set   {name:8}  {_digits(row.sides()[-1][1])}" for name, row in rows.items()
    )
    ranged = {name: sides for name, row in rows.items() if len(sides := row.sides()) == 2}
    yield from ["RANGES"] * bool(ranged)
    yield from (f"    range_set  {name}  {_digits(b[1] - a[1])}" for name, (a, b) in ranged.items())
    yield "BOUNDS"
    for name, (lower, upper, semi), binary in zip(
        variables, _bounds(instance), _binaries(instance), strict=True
    ):
        if binary:
            yield f" BV bound_set  {name}"
            continue
        yield (
            f" MI bound_set  {name}"
            if lower is None
            else f" LO bound_set  {name}  {_digits(lower)}"
        )
        if upper is None and not semi:
            yield f" PL bound_set  {name}"
        else:
            top = "1e30" if upper is None else _digits(upper)
            yield f" {'SC' if semi else 'UP'} bound_set  {name}  {top}"
    yield from _mps_extensions(instance, variables, rows)
    yield "ENDATA"


def _mps_extensions(
    instance: Instance, variables: Sequence[str], rows: dict[str, _Row]
) -> Iterator[str]:
    sets = [x for x in instance.special if isinstance(x, Sos)]
    yield from ["SOS"] * bool(sets)
    for at, (_, order, terms) in enumerate(sets):
        yield f" S{order} sos_{at}"
        yield from (f"    {variables[place]}  {_digits(weight)}" for place, weight in terms)
    for name, row in rows.items():
        yield from [f"QCMATRIX  {name}"] * bool(row.products)
        for one, other, value in row.products:
            for i, j in {(one, other), (other, one)}:
                yield f"    {variables[i]}  {variables[j]}  {_digits(value / (1 + (i != j)))}"
    switches = {name: row.switch for name, row in rows.items() if row.switch}
    yield from ["INDICATORS"] * bool(switches)
    yield from (f" IF {name}  {variables[at]}  {on}" for name, (at, on) in switches.items())


def _lp(
    instance: Instance, variables: Sequence[str], rows: dict[str, _Row], objective: str
) -> Iterator[str]:
    def signed(value: Number | float, name: str = "") -> str:
        return f"{'-' if value < 0 else '+'} {_digits(-value if value < 0 else value)} {name}"

    yield "Maximize" if instance.maximize else "Minimize"
    offset = [signed(instance.exact(OBJECTIVE, LOWER, instance.offset))] * bool(instance.offset)
    yield from _wrapped([f"{objective}:", *map(signed, _profits(instance), variables), *offset])
    yield "Subject To"
    halves = [(name, row, side) for name, row in rows.items() for side in row.sides()]
    names = distinct([objective, *(name for name, _, _ in halves)], "row")[1:]
    for name, (_, row, (sense, side)) in zip(names, halves, strict=True):
        switch = [f"{variables[row.switch[0]]} = {row.switch[1]} ->"] if row.switch else []
        terms = [signed(value, variables[at]) for at, value in (row.terms or {0: 0}).items()]
        if row.products:
            terms += [
                "+ [",
                *(signed(x, f"{variables[i]} * {variables[j]}") for i, j, x in row.products),
                "]",
            ]
        yield from _wrapped([f"{name}:", *switch, *terms, f"{sense} {_digits(side)}"])
    yield "Bounds"
    bounds, binary = list(_bounds(instance)), np.array(_binaries(instance))
    for name, (lower, upper, _) in compress(zip(variables, bounds, strict=True), ~binary):
        low, high = (
            "-inf" if lower is None else _digits(lower),
            "+inf" if upper is None else _digits(upper),
        )
        yield f" {low} <= {name} <= {high}"
    kinds = {
        "Binaries": binary,
        "Generals": instance.integer & ~binary,
        "Semis": [x[2] for x in bounds],
    }
    for heading, marked in kinds.items():
        if listed := [variables[at] for at in np.flatnonzero(np.array(marked)).tolist()]:
            yield from (heading, *_wrapped(listed))
    sets = [x for x in instance.special if isinstance(x, Sos)]
    yield from ["SOS"] * bool(sets)
    for at, (_, order, members) in enumerate(sets):
        weights = (f"{variables[place]}:{_digits(weight)}" for place, weight in members)
        yield from _wrapped([f"sos_{at}: S{order}::", *weights])
    yield "End"


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    """Some readers refuse long lines."""
    line = ""
    for word in words:
        if len(line) > 80:
            yield line
            line = " "
        line += f" {word}"
    yield line
