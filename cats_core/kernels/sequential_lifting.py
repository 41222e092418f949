"""Exact sequential lifting (Padberg 1975; Wolsey 1976), with one frontier for all steps."""

from math import gcd

import numpy as np

from cats_core.kernels.arrays import Array
from cats_core.kernels.compiled import helper, kernel
from cats_core.kernels.frontier import with_item


@helper
def _with_units(frontier: Array, weight: int, value: int, bound: int, capacity: int) -> Array:
    units = 1
    while bound and value > 0:
        units = min(units, bound)
        frontier = with_item(frontier, units * weight, units * value, capacity)
        bound -= units
        units *= 2
    return frontier


@helper
def _up(frontier: Array, weight: int, bound: int, room: int, rhs: int) -> tuple[int, int]:
    """The largest coefficient of an item fixed at 0: the least (rhs − value) / units."""
    top, units = rhs, 1
    for state in range(len(frontier)):
        free = room - frontier[state, 0]
        if free < weight or bound == 0:
            break
        most = min(bound, free // weight) if weight else bound
        if (rhs - frontier[state, 1]) * units < top * most:
            top, units = rhs - frontier[state, 1], most
    return top, units


@helper
def _down(frontier: Array, weight: int, bound: int, room: int, rhs: int) -> tuple[int, int]:
    """The least coefficient of an item fixed at its bound: the greatest (value − rhs) / units."""
    top, units = 0, 1
    for state in range(len(frontier)):
        excess = frontier[state, 0] - room
        if excess > weight * bound:
            break
        if excess > 0:
            least = (excess + weight - 1) // weight
            if (frontier[state, 1] - rhs) * units > top * least:
                top, units = frontier[state, 1] - rhs, least
    return top, units


@kernel
def lift_in_order(
    weights: Array,
    bounds: Array,
    capacity: int,
    values: Array,
    rhs: int,
    order: Array,
    at_bound: Array,
    limit: int,
) -> int:
    """Lift the items of `order` into `values`, where they start at 0; return the new rhs.

    Items marked `at_bound` start fixed at their bound, the others at 0. An item that does not fit
    beside the fixed ones waits for a second pass. If `limit` is positive and the rhs passes it,
    the result is -1.
    """
    room = capacity
    frontier = np.zeros((1, 3), dtype=weights.dtype)
    for item in range(len(weights)):
        frontier = _with_units(frontier, weights[item], values[item], bounds[item], capacity)
        if at_bound[item]:
            room -= weights[item] * bounds[item]
    done = np.zeros(len(weights), np.bool_)
    for step in range(2 * len(order)):
        item = order[step % len(order)]
        weight, bound = weights[item], bounds[item]
        if done[item] or (step < len(order) and weight > room and not at_bound[item]):
            continue
        done[item] = True
        if at_bound[item]:
            top, units = _down(frontier, weight, bound, room, rhs)
        else:
            top, units = _up(frontier, weight, bound, room, rhs)
        divisor = gcd(top, units)
        top, units = top // divisor, units // divisor
        if units > 1:  # A general integer's coefficient may be a fraction: scale the rest.
            rhs *= units
            for other in range(len(values)):
                values[other] *= units
            for state in range(len(frontier)):
                frontier[state, 1] *= units
        values[item] = top
        if at_bound[item]:
            rhs += top * bound
            room += weight * bound
        if 0 < limit < rhs:
            return -1
        frontier = _with_units(frontier, weight, top, bound, capacity)
    return rhs
