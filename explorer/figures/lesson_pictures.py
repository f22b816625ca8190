"""Learn's pictures that need no script, as HTML. assets/learn.css styles them."""

import base64
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from html import escape

from explorer.algebra.monomial import Monomial, is_even, powers, sign_type, times
from explorer.algebra.printing import Names, counted, monomial_label
from explorer.figures.style import ACCENT, EVEN, GREY, ODD
from explorer.sparsity.bases import Basis
from explorer.sparsity.hierarchy import Hierarchy

Cells = set[tuple[int, int]]
_KINDS = {"diagonal": "the diagonal", "even": "even: row × column is a square", "odd": "odd: row × column is no square"}


def kept_cells(basis: Basis, blocks: Iterable[Basis]) -> Cells:
    rows = {monomial: row for row, monomial in enumerate(basis)}
    return {(rows[a], rows[b]) for block in blocks for a in block for b in block}


def cell_kind(a: Monomial, b: Monomial) -> str:
    if a == b:
        return "diagonal"
    return "even" if is_even(times(a, b)) else "odd"


def gram_table(rows: Sequence[Sequence[str]], basis: Basis, names: Names) -> str:
    """Each cell is its number times the product of its row and its column."""
    labels = [escape(monomial_label(monomial, names)) for monomial in basis]
    head = "".join(f'<th scope="col">{label}</th>' for label in labels)
    body = ""
    for a, label, row in zip(basis, labels, rows, strict=True):
        cells = "".join(
            f'<td class="{"empty" if text == "0" else cell_kind(a, b)}"><b>{escape(text)}</b> '
            f"<span>· {escape(monomial_label(times(a, b), names))}</span></td>"
            for b, text in zip(basis, row, strict=True)
        )
        body += f'<tr><th scope="row">{label}</th>{cells}</tr>'
    return f'<table class="tsp-gram" aria-label="The Gram matrix Q"><tr><th scope="col">Q</th>{head}</tr>{body}</table>'


def product_table(basis: Basis, names: Names, terms: Collection[Monomial], left_out: Collection[Monomial]) -> str:
    """HTML for the product of each row and column. Those among the `terms` are coloured, and some rows struck out."""

    def cell(tag: str, monomial: Monomial, kind: str, is_struck: bool) -> str:
        label = escape(monomial_label(monomial, names))
        return (
            f'<{tag} class="struck"><s>{label}</s></{tag}>' if is_struck else f'<{tag} class="{kind}">{label}</{tag}>'
        )

    head, body = "".join(cell("th", b, "", b in left_out) for b in basis), ""
    for a in basis:
        body += f"<tr>{cell('th', a, '', a in left_out)}"
        for b in basis:
            kind = "term" if times(a, b) in terms else "empty"
            body += cell("td", times(a, b), kind, a in left_out or b in left_out)
        body += "</tr>"
    return (
        f'<table class="tsp-gram tsp-products" aria-label="Row × column"><tr><th>Q</th>{head}</tr>{body}</table>'
        '<p class="tsp-key centred"><span>Each cell shows row × column.</span> '
        '<span><i class="term"></i> a term of f</span></p>'
    )


def pattern_image(basis: Basis, cells: Cells) -> str:
    """The kept cells of a matrix of any size, without labels."""
    colours, paths = {"diagonal": GREY, "even": EVEN, "odd": ODD}, defaultdict[str, list[str]](list)
    for u, v in sorted(cells):
        paths[colours[cell_kind(basis[u], basis[v])]].append(f"M{v}.06 {u}.06h.88v.88h-.88z")
    shapes = "".join(f'<path fill="{colour}" d="{"".join(path)}"/>' for colour, path in paths.items())
    return _image(shapes, len(basis), _kept_text(basis, cells))


def blocks_image(sizes: Sequence[int], side: int) -> str:
    """Squares of these sizes, largest first, on the scale of a matrix with `side` rows if they fit into that."""
    x = y = bottom = 0
    shapes = ""
    for size in sizes:
        if x + size > side:
            x, y = 0, bottom + 1
        shapes += f'<rect x="{x}" y="{y}" width="{size}" height="{size}" rx=".15" fill="{ACCENT}"/>'
        x, bottom = x + size + 1, max(bottom, y + size)
    return _image(shapes, max(side, bottom), f"{len(sizes)} small matrices, of at most {sizes[0]} rows")


def _image(shapes: str, side: int, words: str) -> str:
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {side} {side}" opacity=".8">{shapes}</svg>'
    encoded = base64.b64encode(svg.encode()).decode()
    return f'<img class="tsp-pattern" alt="{words}" src="data:image/svg+xml;base64,{encoded}">'


def _kept_text(basis: Basis, cells: Cells) -> str:
    return f"A matrix of {len(basis)} rows that keeps {len(cells):,} of its {len(basis) ** 2:,} cells"


def pattern_grid(basis: Basis, names: Names, cells: Cells, new: Collection[tuple[int, int]] = ()) -> str:
    """The kept cells of a small matrix, with its labels. The `new` ones are ringed."""
    labels = [escape(monomial_label(monomial, names)) for monomial in basis]
    parts = ["<span></span>", *(f'<span class="column">{label}</span>' for label in labels)]
    for u, a in enumerate(basis):
        parts.append(f"<span>{labels[u]}</span>")
        for v, b in enumerate(basis):
            kind = cell_kind(a, b) if (u, v) in cells else "empty"
            parts.append(f'<i class="{kind} new"></i>' if (u, v) in new else f'<i class="{kind}"></i>')
    return (
        f'<div class="tsp-grid" role="img" aria-label="{_kept_text(basis, cells)}" style="--rows: {len(basis)}">'
        f"{''.join(parts)}</div>"
    )


def card(title: str, picture: str, facts: dict[str, str]) -> str:
    lines = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in facts.items())
    return f'<div class="tsp-card"><b>{escape(title)}</b>{picture}{f"<dl>{lines}</dl>" if facts else ""}</div>'


def _legend(kinds: Collection[str]) -> str:
    entries = "".join(
        f'<span><i class="{kind}"></i> {words}</span> ' for kind, words in _KINDS.items() if kind in kinds
    )
    return f'<p class="tsp-key"><span>Kept cells of Q:</span> {entries}<span>The rest are 0.</span></p>'


def card_rows(cards: Sequence[str], columns: int, kinds: Collection[str] = tuple(_KINDS)) -> str:
    """`kinds` are those of the cells that the cards show."""
    shape = "tsp-cards low" if len(cards) > columns else "tsp-cards"
    return f'<div class="{shape}" style="--columns: {columns}">{"".join(cards)}</div>{_legend(kinds)}'


def sign_groups(hierarchy: Hierarchy) -> str:
    """The basis by sign type, with the odd exponents marked, beside the matrix of G₀ in that order."""
    names, graph = hierarchy.problem.variables, hierarchy.graphs[0]
    groups: defaultdict[Monomial, list[Monomial]] = defaultdict(list)
    for monomial in graph.nodes:
        groups[sign_type(monomial)].append(monomial)

    def marked(monomial: Monomial) -> str:
        factors = [(escape(monomial_label((v,) * exponent, names)), exponent % 2) for v, exponent in powers(monomial)]
        return "".join(f"<u>{label}</u>" if is_odd else label for label, is_odd in factors) or "1"

    def title(odd: Monomial) -> str:
        if len(odd) > 1:
            return f"{' and '.join(names[variable] for variable in odd)} are odd"
        return f"only {names[odd[0]]} is odd" if odd else "no exponent is odd"

    discs = "".join(
        f'<div class="tsp-sign"><b>{escape(title(odd))}</b>'
        f"<p>{' '.join(f'<span>{marked(monomial)}</span>' for monomial in members)}</p></div>"
        for odd, members in groups.items()
    )
    ordered = tuple(monomial for members in groups.values() for monomial in members)
    blocks = [(graph.nodes[edge.u], graph.nodes[edge.v]) for edge in graph.edges_at(0)]
    matrix = pattern_grid(ordered, names, kept_cells(ordered, [*blocks, *((node,) for node in ordered)]))
    heading = f"{counted(len(ordered), 'monomial')} have {counted(len(groups), 'sign type')} (odd powers underlined)"
    cards = [
        card(heading, f'<div class="tsp-signs">{discs}</div>', {}),
        card("G₀ as a matrix, group by group", matrix, {}),
    ]
    return card_rows(cards, 2)
