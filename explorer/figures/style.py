"""The visual code that every figure and export shares. Colour is parity and line style is origin."""

from explorer.sparsity.graph import Origin

EVEN, ODD = "#009E73", "#D55E00"
PLAIN = "#6B7686"
"""For the edges between variables, which have no parity. Those of a shared term are drawn in ink instead."""
ACCENT, GOLD, GREY, PURPLE = "#2B8CC4", "#E69F00", "#8A93A0", "#CC79A7"
CONFLICT = "#B455A0"
"""For conflicts, the edges that they lack, and what those cost a bound."""
IN_MEAN = "#F0E442"
"""For the diamond of a constraint that holds only in the mean."""
THEMES = {
    "light": {"ink": "#1F2430", "paper": "#FFFFFF", "node": "#FFFFFF", "border": GREY, "grid": "#E1E5EB"},
    "dark": {"ink": "#FAFAFA", "paper": "#0E1117", "node": "#232834", "border": GREY, "grid": "#343B49"},
}
"""Files are light. On the screen, ink and paper are the page's own."""
TINTS = ("#56B4E9", "#F0E442", "#CC79A7", "#E69F00", "#9C8ADE", "#8FD3C7", "#B5A27A", "#A7C957")
FONT = "'DejaVu Sans', 'Segoe UI', 'Helvetica Neue', Arial, sans-serif"
SMALLEST_FONT, LARGEST_FONT = 12, 22
NODE_HEIGHT, NODE_PADDING = 1.6, 0.7
"""In units of the font size."""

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
"""In units of the line's width."""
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


def text_width(text: str) -> float:
    """In units of the font size, in the widest font of FONT."""
    narrow = sum(character in "₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹·,.:ilt " for character in text)
    wide = sum(character in "…×−+=→mwMW" for character in text)
    return 0.41 * narrow + 0.95 * wide + 0.63 * (len(text) - narrow - wide)


def node_width(label: str) -> float:
    """Of a monomial's box, in units of the font size."""
    return round(max(NODE_HEIGHT, NODE_PADDING + text_width(label)), 2)
