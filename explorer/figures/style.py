"""The visual code that every figure and export shares. Colour is parity and line style is origin."""

from explorer.sparsity.graph import Origin

EVEN, ODD = "#009E73", "#D55E00"
ACCENT, GOLD, GREY, PURPLE = "#2B8CC4", "#E69F00", "#8A93A0", "#CC79A7"
TINTS = ("#56B4E9", "#F0E442", "#CC79A7", "#E69F00", "#9C8ADE", "#8FD3C7", "#B5A27A", "#A7C957")
FONT = "'DejaVu Sans', 'Segoe UI', 'Helvetica Neue', Arial, sans-serif"
FONT_SIZE, NODE_HEIGHT = 18, 32
OLD_OPACITY = 0.58

DASHES: dict[Origin, tuple[int, ...]] = {
    Origin.TERM: (),
    Origin.SQUARE: (),
    Origin.SUPPORT: (1, 8),
    Origin.LOCALIZING: (1, 8),
    Origin.CHORD: (11, 9),
    Origin.USER: (14, 7, 1, 7),
    Origin.GIVEN: (),
}
ORIGIN_NAMES = {
    Origin.TERM: "G₀",
    Origin.SQUARE: "G₀",
    Origin.SUPPORT: "support extension",
    Origin.LOCALIZING: "from the moments",
    Origin.CHORD: "chord",
    Origin.USER: "your edit",
    Origin.GIVEN: "G₀",
}


def label_width(label: str) -> float:
    """Of a node's box, in pixels, in the widest font of FONT."""
    small = sum(character in "₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹·," for character in label)
    return max(NODE_HEIGHT, 16 + 7.4 * small + 11.6 * (len(label) - small))
