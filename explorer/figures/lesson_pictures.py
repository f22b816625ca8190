"""Builds the still pictures of the Learn page as HTML. assets/learn.css styles them.

Most show a Gram matrix Q, whose rows and columns are the monomials of a basis. A cell is one entry, and is kept if it
lies in a block. A cell is even if the product of its row and its column has only even exponents, and odd otherwise.
"""

import base64
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from html import escape

from explorer.algebra.monomial import Monomial, powers, sign_type, times
from explorer.algebra.printing import Names, counted, monomial_label
from explorer.figures.style import ACCENT, EVEN, GREY, ODD, parity_of
from explorer.sparsity.bases import Basis
from explorer.sparsity.hierarchy import Hierarchy

Cells = set[tuple[int, int]]
_KINDS = {"diagonal": "the diagonal", "even": "even: row × column is a square", "odd": "odd: row × column is no square"}


def kept_cells(basis: Basis, blocks: Iterable[Basis]) -> Cells:
    """Returns the (row, column) of every cell that lies in one of the blocks."""
    rows = {monomial: row for row, monomial in enumerate(basis)}
    return {(rows[a], rows[b]) for block in blocks for a in block for b in block}


def cell_kind(a: Monomial, b: Monomial) -> str:
    """Returns the CSS class of the cell in row a and column b: `diagonal`, `even` or `odd`."""
    if a == b:
        return "diagonal"
    return parity_of(times(a, b))


def gram_table(rows: Sequence[Sequence[str]], basis: Basis, names: Names) -> str:
    """Returns a table of the Gram matrix with the entries `rows`. Each cell shows its entry times row × column."""
    labels = [escape(monomial_label(monomial, names)) for monomial in basis]
    head = "".join(f'<th scope="col">{label}</th>' for label in labels)
    body = ""
    for a, label, row in zip(basis, labels, rows, strict=True):
        cells = ""
        for b, text in zip(basis, row, strict=True):
            kind = "empty" if text == "0" else cell_kind(a, b)
            product = escape(monomial_label(times(a, b), names))
            cells += f'<td class="{kind}"><b>{escape(text)}</b> <span>· {product}</span></td>'
        body += f'<tr><th scope="row">{label}</th>{cells}</tr>'
    return f'<table class="tsp-gram" aria-label="The Gram matrix Q"><tr><th scope="col">Q</th>{head}</tr>{body}</table>'


def product_table(basis: Basis, names: Names, terms: Collection[Monomial], left_out: Collection[Monomial]) -> str:
    """Returns a table of the product of each row and column.

    The products among `terms` are coloured, and the rows and columns of the monomials in `left_out` are struck out.
    """

    def cell(tag: str, monomial: Monomial, kind: str, is_struck: bool) -> str:
        label = escape(monomial_label(monomial, names))
        if is_struck:
            return f'<{tag} class="struck"><s>{label}</s></{tag}>'
        return f'<{tag} class="{kind}">{label}</{tag}>'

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
    """Returns an image of the kept cells, coloured by their kind. It has no labels, and so suits any size."""
    colours, paths = {"diagonal": GREY, "even": EVEN, "odd": ODD}, defaultdict[str, list[str]](list)
    for u, v in sorted(cells):
        paths[colours[cell_kind(basis[u], basis[v])]].append(f"M{v}.06 {u}.06h.88v.88h-.88z")
    shapes = "".join(f'<path fill="{colour}" d="{"".join(path)}"/>' for colour, path in paths.items())
    return _image(shapes, len(basis), _kept_text(basis, cells))


def blocks_image(sizes: Sequence[int], side: int) -> str:
    """Returns an image of one square for each block size, in rows. The sizes must come largest first.

    The squares are on the scale of a matrix with `side` rows if they fit into that, and smaller otherwise.
    """
    x = y = bottom = 0
    shapes = ""
    for size in sizes:
        if x + size > side:
            x, y = 0, bottom + 1
        shapes += f'<rect x="{x}" y="{y}" width="{size}" height="{size}" rx=".15" fill="{ACCENT}"/>'
        x, bottom = x + size + 1, max(bottom, y + size)
    return _image(shapes, max(side, bottom), f"{len(sizes)} small matrices, of at most {sizes[0]} rows")


def _image(shapes: str, side: int, words: str) -> str:
    """Returns an `img` element that holds these SVG shapes in a square of this side, with `words` as its alt text."""
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {side} {side}" opacity=".8">{shapes}</svg>'
    encoded = base64.b64encode(svg.encode()).decode()
    return f'<img class="tsp-pattern" alt="{words}" src="data:image/svg+xml;base64,{encoded}">'


def _kept_text(basis: Basis, cells: Cells) -> str:
    """Returns the description of a pattern for a screen reader."""
    return f"A matrix of {len(basis)} rows that keeps {len(cells):,} of its {len(basis) ** 2:,} cells"


def pattern_grid(basis: Basis, names: Names, cells: Cells, new: Collection[tuple[int, int]] = ()) -> str:
    """Returns a labelled grid of the kept cells of a small matrix. The `new` cells are ringed."""
    labels = [escape(monomial_label(monomial, names)) for monomial in basis]
    parts = ["<span></span>", *(f'<span class="column">{label}</span>' for label in labels)]
    for u, a in enumerate(basis):
        parts.append(f"<span>{labels[u]}</span>")
        for v, b in enumerate(basis):
            kind = cell_kind(a, b) if (u, v) in cells else "empty"
            if (u, v) in new:
                kind += " new"
            parts.append(f'<i class="{kind}"></i>')
    return (
        f'<div class="tsp-grid" role="img" aria-label="{_kept_text(basis, cells)}" style="--rows: {len(basis)}">'
        f"{''.join(parts)}</div>"
    )


def card(title: str, picture: str, facts: dict[str, str]) -> str:
    """Returns a card with a title, the HTML `picture`, and under it a list of named facts."""
    lines = "".join(f"<div><dt>{escape(name)}</dt><dd>{escape(value)}</dd></div>" for name, value in facts.items())
    if facts:
        lines = f"<dl>{lines}</dl>"
    return f'<div class="tsp-card"><b>{escape(title)}</b>{picture}{lines}</div>'


def _legend(kinds: Collection[str]) -> str:
    """Returns the key to the colours of these kinds of cell."""
    entries = "".join(
        f'<span><i class="{kind}"></i> {words}</span> ' for kind, words in _KINDS.items() if kind in kinds
    )
    return f'<p class="tsp-key"><span>Kept cells of Q:</span> {entries}<span>The rest are 0.</span></p>'


def card_rows(cards: Sequence[str], columns: int, kinds: Collection[str] = tuple(_KINDS)) -> str:
    """Returns the cards in rows of `columns`, above a key to the `kinds` of cell that they show."""
    shape = "tsp-cards low" if len(cards) > columns else "tsp-cards"
    return f'<div class="{shape}" style="--columns: {columns}">{"".join(cards)}</div>{_legend(kinds)}'


def sign_groups(hierarchy: Hierarchy) -> str:
    """Returns two cards: the basis grouped by sign type (exponents modulo 2), and the matrix of G₀ in that order."""
    names, graph = hierarchy.problem.variables, hierarchy.graphs[0]
    groups: defaultdict[Monomial, list[Monomial]] = defaultdict(list)
    for monomial in graph.nodes:
        groups[sign_type(monomial)].append(monomial)

    def marked(monomial: Monomial) -> str:
        """Returns the monomial with its odd powers underlined."""
        factors = []
        for variable, exponent in powers(monomial):
            label = escape(monomial_label((variable,) * exponent, names))
            if exponent % 2:
                label = f"<u>{label}</u>"
            factors.append(label)
        return "".join(factors) or "1"

    def title(odd: Monomial) -> str:
        if len(odd) > 1:
            return f"{' and '.join(names[variable] for variable in odd)} are odd"
        if odd:
            return f"only {names[odd[0]]} is odd"
        return "no exponent is odd"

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
