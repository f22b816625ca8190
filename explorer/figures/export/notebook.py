"""Shows a report as the output of a notebook cell: its text, its table and the interactive graph, all offline."""

from collections.abc import Iterable
from html import escape

from explorer.figures.canvas.subjects import VARIABLES, GraphName
from explorer.figures.export.files import FORMATS, Subject
from explorer.figures.tables import report_parts
from explorer.relaxation.results.report import BoundsReport
from explorer.sparsity.hierarchy import Hierarchy
from explorer.sparsity.steps import chordal_step

_STYLE = "text-align: left; margin: 0; padding: 3px 16px 3px 0"


def notebook_html(report: BoundsReport, hierarchy: Hierarchy) -> str:
    """Returns the report as HTML. The graph is in an iframe, which keeps its styles and keys from the notebook."""
    above, rows, below = report_parts(report)
    columns = [name for name in rows[0] if any(row[name] for row in rows)]
    body = "".join(f"<tr>{_tags('td', (row[name] for name in columns))}</tr>" for row in rows)
    graph: GraphName = VARIABLES if hierarchy.cover.graph else 0
    canvas = FORMATS["html"].write(Subject(hierarchy, graph, chordal_step(1)))
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{_tags("p", above)}'
        f"<table><thead><tr>{_tags('th', columns)}</tr></thead><tbody>{body}</tbody></table>{_tags('p', below)}"
        '<iframe title="The graphs, step by step" sandbox="allow-scripts allow-downloads" allow="fullscreen" '
        f'style="width: 100%; height: 720px; border: 0" srcdoc="{escape(canvas)}"></iframe></div>'
    )


def _tags(name: str, texts: Iterable[str]) -> str:
    """Returns each text, escaped, in an HTML element of this name."""
    return "".join(f'<{name} style="{_STYLE}">{escape(text)}</{name}>' for text in texts)
