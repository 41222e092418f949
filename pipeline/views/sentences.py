"""Verdicts in plain words."""

import shlex
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from pipeline.analysis.cells import LEAST_INSTANCES, Cell
from pipeline.analysis.summary import Summary, cells_in, grouped_cells
from pipeline.records import BASELINE
from pipeline.views.numbers import figure, interval, percent, signed

_CLAIMS = {
    "faster": "is faster",
    "smaller gap": "leaves a smaller gap",
    "tighter": "closes more of the root gap",
    "weaker": "closes less of the root gap",
    "slower": "is slower",
    "larger gap": "leaves a larger gap",
    "no evidence": "shows no evidence of a difference",
    "no verdict": "gets no verdict",
}
_MOST_NAMED = 3
_BOUNDS = {
    "≥": "The baseline timed out {base} times, so the speed-up is a lower bound.",
    "≤": "The arm timed out {arm} times, so the speed-up is an upper bound.",
    "~": "The baseline timed out {base} times and the arm {arm}, so both means are bounds.",
}


def reference(summary: Summary) -> str:
    """What the arms are compared with."""
    if summary.against != BASELINE:
        return summary.against
    jobs = summary.results.about["config"]["jobs"]
    backends = {x.get("backend", "scip") for job in jobs for x in job["solvers"].values()}
    return "plain SCIP" if backends == {"scip"} else "the plain solver"


def question(summary: Summary) -> str | None:
    """The config's key `question`."""
    return next((job.get("question") for job in summary.results.about["config"]["jobs"]), None)


def replay_command(folder: Path | None, solve_id: str) -> str:
    return shlex.join(["cats", "replay", str(folder or "RESULTS"), solve_id[:10]])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def what_was_tried(summaries: Sequence[Summary]) -> str:
    cells = cells_in(summaries)
    arms = counted(len({cell.treatment for cell in cells}), "variant")
    families, solvers = [*dict.fromkeys(x.family for x in cells)], {x.solver for x in cells}
    many = f"{len(families)} families of problems"
    where = listed(families) if len(families) <= _MOST_NAMED else many
    settings = f", under {len(solvers)} solver settings" * (len(solvers) > 1)
    solves = counted(sum(len(summary.solves) for summary in summaries), "solve")
    return f"This compares {arms} with {reference(summaries[0])} on {where}{settings}, in {solves}."


def what_was_found(summaries: Sequence[Summary]) -> list[str]:
    """The count of verdicts, the largest gain and the largest loss."""
    cells = cells_in(summaries)
    if len(cells) == 1:
        return [f"{cells[0].treatment} {_CLAIMS[cells[0].verdict]}. {explain(cells[0])}"]
    counts = Counter(cell.direction for cell in cells)
    gains = {0: "none shows", 1: "1 shows"}.get(counts[1], f"{counts[1]:,} show")
    unclear = f", and {counts[0]:,} neither" * bool(counts[0])
    found = [
        f"Of {len(cells):,} comparisons, {gains} a gain, {counts[-1] or 'none'} a loss{unclear}."
    ]
    for direction, word in ((1, "gain"), (-1, "loss")):
        if some := [cell for cell in cells if cell.direction == direction]:
            most = max(
                some, key=lambda c: (not c.at_root, not c.mostly_timed_out, direction * effect(c))
            )
            measure = "a gap ratio" if most.mostly_timed_out else "a speed-up"
            measure = "a change" if most.at_root else measure
            found.append(
                f"Largest {word}: {most.treatment} on {_place(most)}, with "
                f"{measure} of {size(most)} (95% interval {span(most)})."
            )
    return found


def effect(cell: Cell) -> float:
    """The ratio that the verdict is about; above 1 is better."""
    return cell.shown.ratio if cell.shown else 1.0


def headlines(summaries: Sequence[Summary]) -> dict[str, str]:
    """For each treatment, the best first: where it is faster, where slower, and where neither."""
    places: dict[str, list[Cell]] = defaultdict(list)
    for cells in grouped_cells(summaries).values():
        for name, cell in cells:
            places[name].append(cell)
    ranked = sorted(
        places.items(), key=lambda item: -sum(x.direction for x in item[1]) / len(item[1])
    )
    return {
        name: "; ".join(
            _claim(claim, some, len(cells))
            for verdict, claim in _CLAIMS.items()
            if (some := [cell for cell in cells if cell.verdict == verdict])
        )
        for name, cells in ranked
    }


def _claim(claim: str, cells: Sequence[Cell], total: int) -> str:
    clear = bool(cells[0].direction)
    if total <= _MOST_NAMED:
        return f"{claim} on {listed([_place(x) + f' ({size(x)})' * clear for x in cells])}"
    ends = dict.fromkeys(size(pick(cells, key=effect)) for pick in (min, max))
    return f"{claim} in {len(cells)} of {total} cases" + f" ({' to '.join(ends)})" * clear


def _place(cell: Cell) -> str:
    return cell.family if cell.solver == "default" else f"{cell.family} under {cell.solver}"


def size(cell: Cell) -> str:
    """The `effect` as text, with its mark for time-outs."""
    if cell.at_root:
        return signed(100 * (cell.closed.ratio - 1) if cell.closed else None) + " points"
    return cell.bound * (not (cell.mostly_timed_out and cell.evidence)) + figure(effect(cell), "×")


def span(cell: Cell) -> str:
    """The `size`'s interval."""
    if cell.at_root and cell.closed and cell.closed.low and cell.closed.high:
        return " to ".join(signed(100 * (x - 1)) for x in (cell.closed.low, cell.closed.high))
    return interval(None if cell.at_root else cell.evidence or cell.time)


def left_out(cell: Cell) -> str:
    """Which instances the gap closed does not rest on, if any."""
    unknown = cell.without_a_solution
    reasons = {
        "no known solution; add solver=default to solvers": unknown,
        "no root gap to close": cell.instances - cell.with_a_gap - unknown,
    }
    said = [
        f"{count} of {cell.instances} instances with {why}"
        for why, count in reasons.items()
        if count
    ]
    return f"Left out: {', and '.join(said)}." * bool(said)


def _explain_bound(cell: Cell) -> str:
    said = []
    if cell.closed:
        said.append(
            f"It closes {percent(cell.closed.arm)} of the root gap, against the baseline's "
            f"{percent(cell.closed.baseline)}: {size(cell)} (95% interval {span(cell)}) on "
            f"{counted(cell.with_a_gap, 'instance')}."
        )
    said += [f"That is {percent(cell.closure_share)} of the closure."] * bool(cell.closure_share)
    said += [f"A verdict needs at least {LEAST_INSTANCES}."] * (not cell.evidence)
    return " ".join([*said, left_out(cell)]).strip()


def explain(cell: Cell) -> str:
    time = cell.time
    if time is None:
        return f"No pair has finished{f', and {cell.errors} solves failed' if cell.errors else ''}."
    if cell.at_root:
        return _explain_bound(cell)
    if cell.mostly_timed_out:
        own, baseline = figure(cell.final_gap, "%"), figure(cell.final_gap_baseline, "%")
        said = "Both mostly time out, so time says nothing. Where both do, the final gap is "
        said += f"{own} against the baseline's {baseline}."
        if cell.evidence:
            said += f" Added up over time, the baseline's gap is {size(cell)} the arm's"
            said += f" (95% interval {interval(cell.evidence)})."
        return said
    within = f" (95% interval {interval(time)})" if time.low else ""
    count = counted(cell.instances, "instance")
    sentences = [f"A speed-up of {figure(time.ratio, '×')}{within} on {count}."]
    if cell.verdict == "slower":
        sentences.append(f"That is {figure(1 / time.ratio)} times as long.")
    elif cell.verdict == "no evidence":
        if not (time.low or 0) <= 1 <= (time.high or 1):
            sentences.append("That does not pass the test once all comparisons are allowed for.")
        sentences.append(_what_would_settle(cell))
    elif cell.verdict == "no verdict":
        sentences.append(f"A verdict needs at least {LEAST_INSTANCES}.")
    if cell.bound:
        text = _BOUNDS[cell.bound].format(base=cell.timeouts_baseline, arm=cell.timeouts)
        sentences.append(text.replace(" 1 times", " once"))
    if cell.errors:
        sentences.append(f"Failed solves are left out: {cell.errors}.")
    return " ".join(sentences)


def _what_would_settle(cell: Cell) -> str:
    if cell.needed is None or cell.needed > 10_000:
        return "Any effect is too small for 10,000 instances to show."
    needed = float(f"{max(cell.needed, cell.instances * 1.5):.2g}")
    return f"If the effect is as seen, about {needed:,.0f} instances would settle it."
