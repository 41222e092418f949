"""Small mixed models, and all their solutions by enumeration in fractions."""

from fractions import Fraction
from itertools import product
from typing import NamedTuple

from hypothesis import strategies as st
from pyscipopt import Model, quicksum


class Mixed(NamedTuple):
    """Integers within `bounds`, then one continuous variable from 0 to `reach`."""

    bounds: list
    reach: int
    profits: list
    rows: list  # (coefficients, lower or None, upper or None)

    def solutions(self):
        """For each integer point that can be completed, both ends of the continuous range."""
        for point in product(*(range(low, high + 1) for low, high in self.bounds)):
            low, high = Fraction(0), Fraction(self.reach)
            for (*values, last), lower, upper in self.rows:
                load = sum(a * x for a, x in zip(values, point, strict=True))
                for sign, side in ((1, upper), (-1, lower)):
                    if side is None:
                        continue
                    room, slope = sign * (side - load), sign * last
                    if slope > 0:
                        high = min(high, room / slope)
                    elif slope < 0:
                        low = max(low, room / slope)
                    elif room < 0:
                        high = -1
            if low <= high:
                yield from ((*point, low), (*point, high))

    def optimum(self):
        values = (
            sum(p * x for p, x in zip(self.profits, s, strict=True)) for s in self.solutions()
        )
        return max(values, default=None)

    def model(self):
        model = Model()
        model.hideOutput()
        xs = [
            model.addVar(f"x{at}", "B" if ends == (0, 1) else "I", *ends)
            for at, ends in enumerate(self.bounds)
        ]
        xs.append(model.addVar(f"x{len(xs)}", "C", 0, self.reach))
        for values, lower, upper in self.rows:
            left = quicksum(float(a) * x for a, x in zip(values, xs, strict=True))
            row = model.addCons(left <= (1e20 if upper is None else float(upper)))
            if lower is not None:
                model.chgLhs(row, float(lower))
        model.setObjective(
            quicksum(p * x for p, x in zip(self.profits, xs, strict=True)), "maximize"
        )
        return model


@st.composite
def mixed_models(draw):
    """Rows of every sense, with negative and decimal coefficients, around a feasible point."""
    random = draw(st.randoms(use_true_random=True))
    kinds = [(0, 1)] * 6 + [(0, 3), (-2, 1), (1, 3), (2, 2)]
    bounds = [random.choice(kinds) for _ in range(random.randint(4, 7))]
    reach = random.choice([0, 2])
    inside = [*(random.randint(*ends) for ends in bounds), random.randint(0, reach)]
    rows = []
    for _ in range(random.randint(1, 3)):
        unit = Fraction(1, random.choice([1, 1, 10, 100]))
        values = [unit * random.randint(0, 19) * random.choice([1, 1, 1, -1]) for _ in inside]
        load = sum(a * x for a, x in zip(values, inside, strict=True))
        lower, upper = load - unit * random.randint(0, 6), load + unit * random.randint(0, 6)
        sides = [(None, upper)] * 3 + [(lower, None), (lower, upper), (load, load)]
        rows.append((values, *random.choice(sides)))
    return Mixed(bounds, reach, [random.randint(-5, 20) for _ in inside], rows)
