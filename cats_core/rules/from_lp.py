"""Rules that aim at the LP solution."""

from cats_core.covers import minimal_cover
from cats_core.rules.context import RowContext, RowTooSmallError, require_items
from cats_core.rules.splitting import split_at_gaps


def lp_support(context: RowContext, sets: int = 3) -> list[list[int]]:
    """The items that the LP solution uses, cut at their largest weight gaps.

    The others add nothing to a violation, so they are better lifted in afterwards.
    """
    support = [item for item, value in enumerate(context.lp_values) if value > 1e-6]
    return split_at_gaps(context.row, support, sets)


def cover(context: RowContext, sets: int = 3) -> list[list[int]]:
    """A minimal cover near the LP solution, then the other items cut at their largest gaps.

    The facets through the count vector (|cover| − 1, 0, ...) are the cover inequality with the
    other sets lifted simultaneously, as Harris (2010, section 5.1) proposes.
    """
    row, values, costs = context.row, context.lp_values, context.reduced_costs
    require_items(len(row.weights), sets)
    least_wanted = sorted(
        range(len(row.weights)), key=lambda i: (values[i] / max(row.bounds[i], 1), costs[i])
    )
    try:
        seed = list(minimal_cover(row, least_wanted))
    except ValueError as error:
        raise RowTooSmallError(str(error)) from None
    others = sorted(set(least_wanted).difference(seed))
    parts = min(sets - 1, len(others))
    return [seed, *(split_at_gaps(row, others, parts) if parts else [])]
