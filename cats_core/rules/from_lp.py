"""Rules that aim at the LP solution."""

from cats_core.covers import extended_cover, minimal_cover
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
    require_items(len(context.row.weights), sets)
    seed = _cover_near_lp(context)
    others = sorted(set(range(len(context.row.weights))).difference(seed))
    parts = min(sets - 1, len(others))
    return [seed, *(split_at_gaps(context.row, others, parts) if parts else [])]


def extension(context: RowContext, sets: int = 3) -> list[list[int]]:
    """The cover of the rule `cover`, the other items as heavy as its heaviest, and the rest.

    Two sets leave out the rest. One set joins the first two, which gives the extended cover
    inequality (Balas 1975); the cuts of two or three sets imply it.
    """
    if not 1 <= sets <= 3:
        raise ValueError(f"sets must be 1, 2 or 3, not {sets}")
    seed = _cover_near_lp(context)
    (extended,) = extended_cover(context.row, seed).sets
    if sets == 1:
        return [list(extended)]
    heavier = sorted(set(extended).difference(seed))
    rest = sorted(set(range(len(context.row.weights))).difference(extended))
    return [members for members in (seed, heavier, rest)[:sets] if members]


def _cover_near_lp(context: RowContext) -> list[int]:
    row, values, costs = context.row, context.lp_values, context.reduced_costs
    least_wanted = sorted(
        range(len(row.weights)), key=lambda i: (values[i] / max(row.bounds[i], 1), costs[i])
    )
    try:
        return list(minimal_cover(row, least_wanted))
    except ValueError as error:
        raise RowTooSmallError(str(error)) from None
