"""The descriptions of experiments and runs, in MLflow's Markdown. Users' text stays text."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pipeline.analysis.summary import Summary, cells_in
from pipeline.views import glossary, sentences

_TIMES = (
    "*speedup* is the baseline's time over the variant's, so above 1 is faster; *low* and *high* "
    "are its 95% interval. *runtime_improvement* is the fall in mean time, in percent."
)
_BOUNDS = (
    "*root_gap_closed* is the percent of the way from the LP bound to the best solution known; "
    "*gap_gained* is that beyond the baseline, with its 95% interval."
)
_FACETS = "*facet_rate* is the share of the cuts that are as strong as a cut can be."


class Study(NamedTuple):
    """Results folders under one write-up. The texts are Markdown."""

    name: str
    title: str
    question: str
    answer: str


def in_listed_order(folders: list[Path], place: Path) -> list[Path]:
    """In the order in which the place's README links to their studies; any others come last."""
    page = place / "README.md"
    text = page.read_text(errors="replace") if page.is_file() else ""
    return sorted(folders, key=lambda x: len(text.partition(f"({x.parent.name}/README.md")[0]))


def study_in(folder: Path) -> Study | None:
    """If the folder's README has a title and the paragraphs `**Question.**`, `**Answer.**`."""
    page = folder / "README.md"
    text = page.read_text(errors="replace") if page.is_file() else ""
    found = re.match(
        r"# (.*?)\n.*?\*\*Question\.\*\*(.*?)\n\n\*\*Answer\.\*\*(.*?)(\n\n|$)", text, re.DOTALL
    )
    if not found:
        return None
    plain = (re.sub(r"\[(.*?)\]\(.*?\)", r"\1", " ".join(x.split())) for x in found.groups()[:3])
    return Study(folder.resolve().name, *(x.replace("\\~", "&#126;") for x in plain))


def of_study(
    study: Study, summaries: Sequence[Summary], reports: Mapping[str, str], swept: Mapping[str, str]
) -> str:
    command = _code(f"python -m experiments {study.name}")
    repeat = f"{command}. **Reports:** {_links(reports)}."
    return _note(study.question, study.answer, repeat, swept, summaries)


def of_run(summary: Summary, report: str, swept: Mapping[str, str]) -> str:
    asked, tried, found = sentences.question(summary), "", ["There is nothing to compare yet."]
    if summary.cells:
        tried, found = sentences.what_was_tried([summary]), sentences.what_was_found([summary])
    found += [f"{title}: {len(faults):,}." for title, faults in summary.faults.items()]
    command = _code(summary.results.about["config"]["command"][:1000])
    question = f"{escaped(asked or 'Does any variant do better?')} {escaped(tried)}"
    return _note(question, of_cell(" ".join(found), report), command, swept, [summary])


def _note(
    question: str, answer: str, repeat: str, swept: Mapping[str, str], summaries: Sequence[Summary]
) -> str:
    repeat += f" **Compare along:** {_links(swept)}" * bool(swept)
    parts = (f"**Question.** {question}", f"**Answer.** {answer}", f"**To repeat it:** {repeat}")
    return "\n\n".join((*parts, _terms(summaries)))


def _terms(summaries: Sequence[Summary]) -> str:
    used = glossary.terms_in(cells_in(summaries))
    at_root = {cell.at_root for cell in cells_in(summaries)}
    columns = [_TIMES] * (at_root != {True}) + [_BOUNDS] * (True in at_root) + [_FACETS]
    return " ".join(
        [*columns, *(f"*{x}* {text}." for x, text in used.items() if x in glossary.ARMS)]
    )


def _links(links: Mapping[str, str]) -> str:
    return ", ".join(f"[{escaped(name)}]({link})" for name, link in links.items())


def of_cell(explained: str, report: str) -> str:
    return f"{escaped(explained)} **[Open the report]({report})**"


def of_start(links: Mapping[Study, str], loaded: int) -> str:
    state = f"**Loading: {loaded} of {len(links)} studies are ready.** Reload for more.\n\n"
    rows = "".join(
        f"\n- **[{escaped(study.title)}]({link})** {re.split(r'(?<=[.]) ', study.answer)[0]}"
        for study, link in links.items()
    )
    return (
        f"{state * (loaded < len(links))}CATS splits the items of a knapsack row into sets, to cut "
        "and to branch on. Each study asks when that makes a solver faster. A speed-up above 1× is "
        f"faster, and brackets hold its 95% interval.\n{rows}"
    )


def progress(done: int, total: int) -> str:
    return "done" if done >= total else f"{done:,} of {total:,} solves"


def escaped(text: str) -> str:
    """Entities, which no dialect of Markdown reads as markup."""
    return re.sub(
        r"[\\`*_\[\]<>|&~#!$@]|:(?=/)|(?<=www)\.",
        lambda x: f"&#{ord(x[0])};",
        " ".join(text.split()),
    )


def _code(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {' '.join(text.split())} {fence}"
