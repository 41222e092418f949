"""The instances of a family, as much as the driver must know of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pipeline.digests import seed_from
from pipeline.errors import InputError
from pipeline.instances.instance import Instance, Known
from pipeline.plugin import Plugin
from pipeline.solving.task import Draw

GENERATED_BY_DEFAULT = 20


class Subject(NamedTuple):
    name: str
    source: Draw | Instance
    content: str
    maximize: bool
    exact: bool
    known: Known | None
    longest_row: int


def subjects_of(family: Plugin, instances: int | None, seed: int) -> list[Subject]:
    with _blaming(family):
        return [
            Subject(name, source, x.digest(), x.maximize, x.is_exact, x.known, x.longest_row)
            for name, source, x in _instances(family, instances, seed)
        ]


def instances_in(family: Plugin, instances: int | None, seed: int) -> list[Instance]:
    with _blaming(family):
        return [instance for _, _, instance in _instances(family, instances, seed)]


@contextmanager
def _blaming(family: Plugin) -> Iterator[None]:
    try:
        yield
    except OSError:
        raise
    except Exception as error:  # A family is anybody's code.
        cause = str(error) if isinstance(error, ValueError) else repr(error)
        raise InputError(f"family={family.label}: {cause}") from None


def _instances(
    family: Plugin, count: int | None, seed: int
) -> Iterator[tuple[str, Draw | Instance, Instance]]:
    """A family with a setting `path` reads its instances; any other draws them one at a time."""
    if "path" in family.params:
        for instance in family.function()[:count]:
            yield instance.name, instance, instance
        return
    stem = family.label + f"-s{seed}" * bool(seed)
    for index in range(count or GENERATED_BY_DEFAULT):
        draw = Draw(family, seed_from(family.name, dict(family.params), seed, index))
        yield f"{stem}-{index}", draw, draw.make()
