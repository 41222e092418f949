"""Every solve of an experiment, and which of them are stored already."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pipeline.digests import code_digest, digest, file_digest, seed_from
from pipeline.planning.checks import check_rule
from pipeline.planning.subjects import subjects_of
from pipeline.settings import Grid, Settings
from pipeline.solver import scip_version
from pipeline.solving import measure
from pipeline.solving.machine import machine_kind
from pipeline.solving.task import Task, code_identity
from pipeline.store.records import ERROR, NO_RULE, Givens, Labels
from pipeline.store.results import Results, cuts_of
from pipeline.store.schema import SOLVES


class Entry(NamedTuple):
    labels: Labels
    givens: Givens
    task: Task


class Pending(NamedTuple):
    """The solves of one instance, seed and solver setting, and each (key, machine) done."""

    entries: list[Entry]
    done: frozenset[tuple[str, str]]

    def on(self, machine: str) -> list[Entry]:
        """A result from another kind of machine cannot be paired, so it does not count."""
        return [entry for entry in self.entries if (entry.givens.key, machine) not in self.done]


@dataclass(frozen=True)
class Plan:
    groups: Mapping[str, list[Entry]]

    @property
    def size(self) -> int:
        return sum(map(len, self.groups.values()))

    @property
    def digest(self) -> str:
        entries = (entry for group in self.groups.values() for entry in group)
        return digest([(repr(entry.labels), entry.givens.key) for entry in entries])

    def pending(self, history: Results) -> list[Pending]:
        """Groups in a mixed order, so that a partial run is a fair sample; their arms shuffled."""
        stored, found = _index(history), []
        for name in sorted(self.groups):
            entries = list({entry.givens.key: entry for entry in self.groups[name]}.values())
            keys = [entry.givens.key for entry in entries]
            done = frozenset((k, m) for k in keys for m, row in stored[k].items() if row.good)
            if len(keys) not in Counter(machine for _, machine in done).values():
                random.Random(name).shuffle(entries)
                found.append(Pending(entries, done))
        return found

    def collect(self, history: Results, about: Mapping[str, object]) -> Results:
        """The stored rows of this plan under its labels, each group's from one kind of machine."""
        stored, rows, entries = _index(history), [], []
        for group in self.groups.values():
            score: Counter[str] = Counter({machine_kind(): 0})
            for entry in group:
                for machine, row in stored[entry.givens.key].items():
                    score[machine] += 1 + len(group) * row.good
            machine = score.most_common(1)[0][0]
            for entry in group:
                if found := stored[entry.givens.key].get(machine):
                    rows.append(found.place)
                    entries.append(entry)
        taken = history.solves.take(np.array(rows, np.int64))
        columns = {name: taken[name] for name in SOLVES.names}
        columns |= {name: [getattr(e.labels, name) for e in entries] for name in Labels.__slots__}
        columns |= {name: [getattr(e.givens, name) for e in entries] for name in Givens.__slots__}
        solves = pa.table(columns, schema=SOLVES)
        about = {**about, "planned": self.size, "plan": self.digest}
        return Results(solves, cuts_of(solves, history.cuts), about)


def make_plan(settings: Settings) -> Plan:
    groups: dict[str, dict[Labels, Entry]] = defaultdict(dict)
    for grid in settings.grids:
        for group, entry in _entries(grid):
            groups[group][entry.labels] = entry
    return Plan({name: list(group.values()) for name, group in groups.items()})


def _entries(grid: Grid) -> Iterator[tuple[str, Entry]]:
    instance_code = code_digest("pipeline.instances.model", "pipeline.instances.verification")
    harness = digest(scip_version(), file_digest(measure.__file__), instance_code)
    treatments = [
        (arm, rule, code_identity(arm, rule), digest(arm.identity, rule and rule.identity))
        for arm, rule in grid.treatments
    ]
    for family in grid.families:
        subjects = subjects_of(family, grid.instances, grid.seed)
        for arm, rule in grid.treatments:
            if rule:
                check_rule(rule, arm, subjects)
        for subject, seed, solver in product(subjects, range(grid.seeds), grid.solvers):
            shuffle = seed_from(subject.content, grid.seed, seed)
            group = digest(subject.content, shuffle, seed, solver.identity, harness)
            value, optimal = subject.known or (None, False)
            facts = (solver.time_limit, subject.maximize, subject.exact, value, optimal)
            place = (family.label, subject.name, seed, solver.label)
            for arm, rule, code, treatment in treatments:
                labels = Labels(*place, arm.label, rule.label if rule else NO_RULE)
                task = Task(subject.source, subject.content, shuffle, seed, solver, arm, rule, code)
                yield group, Entry(labels, Givens(digest(group, treatment), *facts), task)


class _Stored(NamedTuple):
    place: int
    good: bool


def _index(history: Results) -> dict[str, dict[str, _Stored]]:
    """By key and machine."""
    index: dict[str, dict[str, _Stored]] = defaultdict(dict)
    columns = (history.solves[name].to_pylist() for name in ("key", "machine", "status"))
    for place, (key, machine, status) in enumerate(zip(*columns, strict=True)):
        index[key][machine] = _Stored(place, status != ERROR)
    return index
