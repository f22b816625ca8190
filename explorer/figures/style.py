"""The colours, line styles and fonts that every figure and export shares.

An edge's colour shows its parity: it is even if the product of its two monomials has only even exponents, and odd
otherwise. Its line style shows its origin, the rule that made it.
"""

from explorer.algebra.monomial import Monomial, is_even
from explorer.sparsity.graph import Origin

EVEN, ODD = "#009E73", "#D55E00"
PLAIN = "#6B7686"
"""The colour of edges between variables, which have no parity. Those of a shared term have the theme's ink instead."""
ACCENT, GOLD, GREY, PURPLE = "#2B8CC4", "#E69F00", "#8A93A0", "#CC79A7"
CONFLICT = "#B455A0"
"""The colour of moments that disagree, of the edges that would join them, and of the gap that is lost without those."""
IN_MEAN = "#F0E442"
"""The colour of the diamond for a constraint that fits no clique of variables, and so holds only in the mean."""
THEMES = {
    "light": {"ink": "#1F2430", "paper": "#FFFFFF", "node": "#FFFFFF", "border": GREY, "grid": "#E1E5EB"},
    "dark": {"ink": "#FAFAFA", "paper": "#0E1117", "node": "#232834", "border": GREY, "grid": "#343B49"},
}
"""Exported figures use the light theme. On the screen, the page's own colours replace ink (text) and paper."""
TINTS = ("#56B4E9", "#F0E442", "#CC79A7", "#E69F00", "#9C8ADE", "#8FD3C7", "#B5A27A", "#A7C957")
FONT = "'DejaVu Sans', 'Segoe UI', 'Helvetica Neue', Arial, sans-serif"
SMALLEST_FONT, LARGEST_FONT = 12, 22
NODE_HEIGHT, NODE_PADDING = 1.6, 0.7
"""The height of a node's box, and the width that it adds to its label, in units of the font size."""

DASHES: dict[Origin, tuple[float, ...]] = {
    Origin.TERM: (),
    Origin.SQUARE: (),
    Origin.SUPPORT: (0.1, 2),
    Origin.LOCALIZING: (0.1, 2),
    Origin.CHORD: (2.6, 2.2),
    Origin.USER: (3.5, 2, 0.1, 2),
    Origin.GIVEN: (),
    Origin.SHARED: (),
    Origin.DENSE: (),
}
"""For each origin, the lengths of dash and gap in turn, in units of the line's width. No lengths is a solid line."""
ORIGIN_NAMES = {
    Origin.TERM: "G₀",
    Origin.SQUARE: "G₀",
    Origin.SUPPORT: "support extension",
    Origin.LOCALIZING: "from the moments",
    Origin.CHORD: "chord",
    Origin.USER: "your edit",
    Origin.GIVEN: "G₀",
    Origin.SHARED: "share only a constraint",
    Origin.DENSE: "in the dense block",
}


def parity_of(product: Monomial) -> str:
    """Returns "even" if every exponent of the monomial is even, and "odd" otherwise."""
    return "even" if is_even(product) else "odd"


def text_width(text: str) -> float:
    """Returns an estimate of a text's width in the widest font of `FONT`, in units of the font size."""
    narrow = sum(character in "₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹·,.:ilt " for character in text)
    wide = sum(character in "…×−+=→mwMW" for character in text)
    return 0.41 * narrow + 0.95 * wide + 0.63 * (len(text) - narrow - wide)


def node_width(label: str) -> float:
    """Returns the width of a node's box with this label, in units of the font size. It is at least the height."""
    return round(max(NODE_HEIGHT, NODE_PADDING + text_width(label)), 2)
