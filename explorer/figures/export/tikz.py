"""A still figure as a LaTeX document of the class `article`, which needs only TikZ."""

import re
import unicodedata
from math import sqrt

from explorer.figures import style
from explorer.figures.export.shapes import GRID, INK, PAPER, Box, Paint, Path, Shape, Still

_COLOURS = {
    style.EVEN: "even",
    style.ODD: "odd",
    style.ACCENT: "clique",
    style.GREY: "rim",
    GRID: "grid",
    INK: "ink",
    PAPER: "paper",
}
_SIGNS = {"×": r"{\times}", "·": r"{\cdot}", "…": r"\dots ", "_": r"\_", " ": r"\ ", ",": "{,}", "ϵ": r"\epsilon "}
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
"""TeX has no commands for these Greek letters."""
_ACCENTS = {"ACUTE": "acute", "GRAVE": "grave", "CIRCUMFLEX": "hat", "TILDE": "tilde", "DIAERESIS": "ddot"}
_ACCENTS |= {"MACRON": "bar", "BREVE": "breve", "CARON": "check", "RING": "mathring", "DOT": "dot"}
_ANCHORS = {"start": "west", "middle": "center", "end": "east"}
_LARGEST_SIDE = 8_000
"""In points: TeX's lengths end at about twice this."""


def _character(character: str) -> str:
    """pdflatex takes no other letters than ASCII in a formula. One that has no command goes by its name."""
    if character in _SIGNS or character.isascii():
        return _SIGNS.get(character, character)
    if character in _LIKE_LATIN:
        return rf"\mathrm{{{_LIKE_LATIN[character]}}}"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and (accent := _ACCENTS.get(unicodedata.name(marks[0]).split()[1])):
        return rf"\{accent}{{{_character(base)}}}"
    script, *words = unicodedata.name(character, "? LETTER").split()
    name = "".join(filter(str.isalpha, "".join(words).partition("LETTER")[2])).lower() or "?"
    name = name.capitalize() if character.isupper() else name
    if script == "GREEK" and "Α" <= character <= "ω" and not marks:
        return "\\" + name.replace("amda", "ambda").replace("final", "var") + " "
    return rf"\mathrm{{{name}}}"


def formula(label: str) -> str:
    r"""A label such as x₁²Δ in math mode.

    >>> formula("x₁²Δ")
    'x_{1}^{2}\\Delta '
    """
    parts = []
    for below, above, other in re.findall(r"([₀-₉]+(?:,[₀-₉]+)*)|([⁰¹²³⁴-⁹]+)|(.)", label):
        digits = unicodedata.normalize("NFKC", below or above)
        parts.append(_character(other) if other else f"{'_' if below else '^'}{{{digits}}}")
    return "".join(parts)


def _words(text: str) -> str:
    return re.sub(r"\S*(?:[^\x00-\x7f]|_)\S*", lambda word: f"${formula(word[0])}$", text)


def _options(fill: Paint | None, stroke: Paint | None) -> list[str]:
    options = []
    for kind, paint in (("fill", fill), ("draw", stroke)):
        if paint:
            options += [f"{kind}={_COLOURS[paint.colour]}"] + [f"{kind} opacity={paint.opacity:.2f}"] * (
                paint.opacity < 1
            )
    if stroke:
        dashes = " ".join(f"{('on', 'off')[i % 2]} {length:.1f}pt" for i, length in enumerate(stroke.dash_lengths))
        options += [f"line width={stroke.width:.1f}pt"] + [f"dash pattern={dashes}"] * bool(dashes)
    return options


def _command(shape: Shape) -> str:
    if isinstance(shape, Path):
        course = " -- ".join([f"({x:.1f},{y:.1f})" for x, y in shape.points] + ["cycle"] * bool(shape.fill))
        return rf"\path[{', '.join(_options(shape.fill, shape.stroke))}] {course};"
    if isinstance(shape, Box):
        options = _options(shape.fill, shape.stroke) + [f"rounded corners={0.49 * shape.height:.1f}pt"] * shape.is_round
        corner = f"({shape.x - shape.width / 2:.1f},{shape.y - shape.height / 2:.1f})"
        return rf"\path[{', '.join(options)}] {corner} rectangle +({shape.width:.1f},{shape.height:.1f});"
    options = [f"anchor={_ANCHORS[shape.anchor]}", f"scale={shape.size / 10:.2f}"]
    options += ["rotate=90"] * shape.is_vertical + ["fill=paper, fill opacity=0.7, text opacity=1"] * shape.has_halo
    content = f"${formula(shape.text)}$" if shape.is_formula else _words(shape.text)
    return rf"\node[{', '.join(options)}] at ({shape.x:.1f},{shape.y:.1f}) {{{content}}};"


def tikz_text(still: Still) -> str:
    shrink = min(1.0, _LARGEST_SIDE / sqrt(still.width**2 + still.height**2))
    lines = [
        r"\documentclass{article}",
        r"\usepackage{tikz}",
        *(rf"\definecolor{{{name}}}{{HTML}}{{{colour[1:]}}}" for colour, name in _COLOURS.items()),
        r"\pagestyle{empty}",
        r"\begin{document}",
        r"\noindent\resizebox{\linewidth}{!}{%",
        rf"\begin{{tikzpicture}}[x={shrink:.3g}pt, y=-{shrink:.3g}pt, inner sep=0pt, line cap=round, line join=round]",
        *map(_command, still.shapes),
        r"\end{tikzpicture}}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
