"""A still figure as a LaTeX document of the class `article`, which needs only TikZ."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from math import sqrt

from explorer.figures import style
from explorer.figures.export.shapes import Box, Group, Paint, Path, Shape, Still, Text

_COLOURS = {
    style.EVEN: "even",
    style.ODD: "odd",
    style.ACCENT: "clique",
    style.PLAIN: "plain",
    style.GOLD: "differing",
    **{colour: name for name, colour in style.THEMES["light"].items() if name != "node"},
}
_SIGNS = {"×": r"{\times}", "·": r"{\cdot}", "…": r"\dots ", " ": r"\ ", ",": "{,}", "ϵ": r"\epsilon ", "−": "-"}
_SIGNS |= {"→": r"\to ", "\\": r"\backslash ", "^": r"{\wedge}", "~": r"{\sim}"} | {s: f"\\{s}" for s in "_#$%&{}"}
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
"""TeX has no commands for these Greek letters."""
_ACCENTS = {"ACUTE": "acute", "GRAVE": "grave", "CIRCUMFLEX": "hat", "TILDE": "tilde", "DIAERESIS": "ddot"}
_ACCENTS |= {"MACRON": "bar", "BREVE": "breve", "CARON": "check", "RING": "mathring", "DOT": "dot"}
_ANCHORS = {"start": "west", "middle": "center", "end": "east"}
_ROUNDNESS = 0.49
"""Of a box's height. At a half, the corners would run into each other."""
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
    """A word with anything but plain letters and punctuation is set as a formula, where each sign is escaped."""
    return re.sub(r"\S*[^\sA-Za-z0-9.,:;'()/+=-]\S*", lambda word: f"${formula(word[0])}$", text)


def _colour(code: str) -> str:
    """By its name where it has one, so that a reader can change it in one place.

    >>> _colour(style.EVEN), _colour("#0A14FF")
    ('even', '{rgb,255:red,10;green,20;blue,255}')
    """
    if code in _COLOURS:
        return _COLOURS[code]
    red, green, blue = bytes.fromhex(code.removeprefix("#"))
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _options(fill: Paint | None, stroke: Paint | None) -> list[str]:
    options = []
    for kind, paint in (("fill", fill), ("draw", stroke)):
        if paint:
            options.append(f"{kind}={_colour(paint.colour)}")
        if paint and paint.opacity < 1:
            options.append(f"{kind} opacity={paint.opacity:.2f}")
    if stroke:
        options.append(f"line width={stroke.width:.1f}pt")
        if stroke.dashes:
            dashes = (f"{('on', 'off')[i % 2]} {length:.1f}pt" for i, length in enumerate(stroke.dashes))
            options.append(f"dash pattern={' '.join(dashes)}")
        if stroke.has_flat_ends:
            options.append("line cap=butt")
    return options


def _node(shape: Text) -> str:
    options = [f"anchor={_ANCHORS[shape.anchor]}", f"scale={shape.size / 10:.2f}", f"text={_colour(shape.colour)}"]
    if shape.is_vertical:
        options.append("rotate=90")
    if shape.halo:
        options.append(f"fill={_colour(shape.halo)}, fill opacity=0.7, text opacity=1")
    if shape.is_bold:
        options.append(r"font=\bfseries")
    content = f"${formula(shape.text)}$" if shape.is_formula else _words(shape.text)
    return rf"\node[{', '.join(options)}] at ({shape.x:.1f},{shape.y:.1f}) {{{content}}};"


def _commands(shapes: Sequence[Shape]) -> Iterator[str]:
    for shape in shapes:
        match shape:
            case Group(x, y, members):
                yield rf"\begin{{scope}}[shift={{({x:.1f},{y:.1f})}}]"
                yield from _commands(members)
                yield r"\end{scope}"
            case Path(points, stroke, fill):
                corners = [f"({x:.1f},{y:.1f})" for x, y in points]
                course = " -- ".join([*corners, "cycle"] if fill else corners)
                yield rf"\path[{', '.join(_options(fill, stroke))}] {course};"
            case Box(x, y, width, height, fill, stroke, is_round):
                options = _options(fill, stroke)
                if is_round:
                    options.append(f"rounded corners={_ROUNDNESS * height:.1f}pt")
                corner = f"({x - width / 2:.1f},{y - height / 2:.1f})"
                yield rf"\path[{', '.join(options)}] {corner} rectangle +({width:.1f},{height:.1f});"
            case Text():
                yield _node(shape)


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
        *_commands(still.shapes),
        r"\end{tikzpicture}}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
