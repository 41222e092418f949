"""The report: one HTML file that needs no network."""

import io
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.figure import Figure

from pipeline.analysis.summary import Summary, grouped_cells
from pipeline.records import storable
from pipeline.store.atomic import replacing
from pipeline.views import glossary, sentences
from pipeline.views.metrics import MEANINGS
from pipeline.views.report import figures, tables
from pipeline.views.report.stamp import stamp
from pipeline.views.style import house_style

_MOST_ROWS = 5000
_MOST_HEADLINES = 6


def render_report(summaries: Sequence[Summary]) -> str:
    with house_style():
        page = _templates().get_template("page.html")
        return storable(page.render(summaries=summaries, stamp=stamp(summaries)))


def write_report(summaries: Sequence[Summary], path: Path) -> None:
    page = render_report(summaries)
    with replacing(path) as file:
        file.write(page.encode())


def notebook_html(summary: Summary) -> str:
    """The report's first screen and its main table."""
    with house_style():
        return _templates().get_template("notebook.html").render(summaries=[summary])


@cache
def _templates() -> Environment:
    loader = PackageLoader("pipeline.views.report", ".")
    jinja = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    jinja.filters |= {"svg": _svg, "yaml": _yaml}
    jinja.globals |= {"figures": figures, "tables": tables, "say": sentences, "glossary": glossary}
    jinja.globals |= {"grouped_cells": grouped_cells, "meanings": MEANINGS}
    jinja.globals |= {"most_rows": _MOST_ROWS, "most_headlines": _MOST_HEADLINES}
    return jinja


def _svg(figure: Figure) -> Markup:
    """Matplotlib escapes the text within."""
    text = io.StringIO()
    figure.savefig(
        text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return Markup(re.sub(r"<!--.*?-->", "", text.getvalue()[text.getvalue().index("<svg") :]))


def _yaml(value: object) -> str:
    return str(yaml.safe_dump(value, sort_keys=False, allow_unicode=True, default_flow_style=None))
