"""The rule that any other must beat."""

from cats_core.rules.context import RowContext
from cats_core.rules.splitting import split_equally


def random(context: RowContext, sets: int = 3) -> list[list[int]]:
    """Parts of equal size, drawn without regard to weight."""
    return split_equally(context.generator.permutation(len(context.row.weights)).tolist(), sets)
