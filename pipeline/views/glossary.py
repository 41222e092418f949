"""What each term of a result means. A view shows those that it uses, where it uses them."""

from collections.abc import Sequence

from pipeline.analysis.cells import Cell

ARMS = {
    "placebo": "changes only the solver's random seed, so it shows what noise alone does",
    "cats": "adds the CATS cuts: inequalities with one coefficient for each set of items",
    "counts": "adds a variable that counts each set's items, to branch on",
    "counts_cats": "adds a counting variable for each set, and the cuts on those",
    "separator": "adds cuts that it finds at LP solutions, beside SCIP's own",
    "stand_in": "adds cuts that it finds at LP solutions, in place of SCIP's own",
    "cuts_off": "is SCIP without cuts, the control for stand_in",
    "auto": "is strengthen(model): a starting solution, counts and cuts, as the model suits",
    "accelerate": "is accelerate(model): an exact search of our own, cuts or counts, as the model suits",
    "no_cuts": "is SCIP with its own cuts off",
    "bare_root": "stops after the first LP, to show the bound alone",
}
_MARKS = {
    "≥": "only the baseline timed out, so the true speed-up is at least this",
    "≤": "only the arm timed out, so the true speed-up is at most this",
    "~": "both timed out at times, so the speed-up is rough",
}
_GAP_RATIO = (
    "stands in for the speed-up where both mostly time out: the baseline's distance between "
    "solution and bound over the arm's, each added up over time"
)


def terms_in(cells: Sequence[Cell]) -> dict[str, str]:
    """The shipped arms and settings, and the marks, that these cells use."""
    used = {term for cell in cells for term in (cell.arm, cell.solver, cell.bound)}
    terms = {term: text for term, text in (ARMS | _MARKS).items() if term in used}
    by_gap = any(cell.mostly_timed_out and cell.evidence for cell in cells)
    return terms | {"gap ratio": _GAP_RATIO} if by_gap else terms
