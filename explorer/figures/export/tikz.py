"""Writes still figures as LaTeX documents that can be edited: one as an `article`, or several as Beamer overlays.

A still is a list of paths, boxes and texts, in pixels. Each shape has a role, such as `odd chord`, which becomes a TikZ
style. A picture starts with those styles and with the named positions of the graph's nodes. Edges and labels refer to
those names, so they follow when a reader moves a node.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import atan2, degrees, dist, hypot
from typing import NamedTuple

from explorer.figures.canvas.titles import plain_name
from explorer.figures.export.shapes import Box, Group, Path, Shape, Still, Text
from explorer.figures.export.tex_text import formula, words
from explorer.figures.export.tikz_styles import (
    COLOURS,
    FONT_SIZE,
    Options,
    Styles,
    outline_options,
    size_options,
    text_options,
)
from explorer.figures.style import SMALLEST_FONT

_LARGEST_SIDE = 8_000
"""The longest diagonal that a picture may have, in points. TeX's lengths end at about twice this."""
_CONTROL_DISTANCE = 0.3915
"""How far TikZ puts the control points of `bend left` from their ends, as a share of the way, at looseness 1."""
_SLIDE_ASPECT = 2.05
"""The width of the room under a slide's title, over its height."""
_TINY_CELLS, _CELLS_IN_A_PATH = "tiny cells", 40
"""The role of the cells of a large matrix, and about how many of them share one path."""
_USUAL_OPTIONS = "inner sep=0pt, line cap=round, line join=round, text=ink, text opacity=1"


class _Use(NamedTuple):
    """A shape's role and options. It stands for a command's `[…]`, which is written once all styles are known."""

    role: str
    options: Options


_Command = tuple[str | _Use, ...]
"""One TikZ command, in pieces that are joined when it is written."""


def _flat_groups(shapes: Sequence[Shape], x: float = 0, y: float = 0) -> Iterator[list[Path | Box | Text]]:
    """Yields the shapes in runs, in the order of painting, each moved to where it stands on the page.

    A run ends wherever a group starts or ends, so all its shapes refer to the nodes of one group.
    """
    run: list[Path | Box | Text] = []
    for shape in shapes:
        if isinstance(shape, Group):
            yield run
            yield from _flat_groups(shape.shapes, x + shape.x, y + shape.y)
            run = []
        elif isinstance(shape, Path):
            run.append(replace(shape, points=[(x + across, y + down) for across, down in shape.points]))
        else:
            run.append(replace(shape, x=x + shape.x, y=y + shape.y))
    yield run


def _point(x: float, y: float) -> str:
    return f"({x:z.1f},{y:z.1f})"


def _rectangle(box: Box) -> str:
    """Returns the piece of a TikZ path that goes round a box."""
    return f" {_point(box.x - box.width / 2, box.y - box.height / 2)} rectangle +{_point(box.width, box.height)}"


def _content(text: Text) -> str:
    """Returns a text as LaTeX: in math mode if it is a formula, and otherwise as words."""
    if text.is_formula:
        return f"${formula(text.text)}$"
    return words(text.text)


class _Picture:
    """One `tikzpicture`, with the commands of each still. A node has one name in all of them."""

    def __init__(self, stills: Sequence[Still]) -> None:
        self._width, self._height = stills[0].width, stills[0].height
        pages = [list(_flat_groups(still.shapes)) for still in stills]
        texts = [shape for page in pages for run in page for shape in run if isinstance(shape, Text)]
        node_labels = [text for text in texts if text.role == "vertex label"]
        sizes = Counter(text.size for text in node_labels or texts)
        # The labels of the nodes are set in the document's own font, and all else is scaled to that.
        self._font = max(sizes, key=sizes.__getitem__, default=SMALLEST_FONT)
        # The unit is the length of a pixel, in points.
        self._unit = round(min(FONT_SIZE / self._font, _LARGEST_SIDE / hypot(self._width, self._height)), 4)
        self._names: dict[tuple[str, str], str] = {}
        self._homonyms: Counter[str] = Counter()
        self._commands = [[command for run in page for command in self._run_commands(run)] for page in pages]

    def _name(self, node: Box) -> str:
        """Returns a node's TikZ name, in brackets: (x2y) for x²y, and (x2y-2) for another node of that spelling."""
        key = node.name, _point(node.x, node.y)
        if key not in self._names:
            name = plain_name(node.name).replace("-", "") or "v"
            self._homonyms[name] += 1
            if self._homonyms[name] > 1:
                name += f"-{self._homonyms[name]}"
            self._names[key] = f"({name})"
        return self._names[key]

    def _run_commands(self, shapes: Sequence[Path | Box | Text]) -> list[_Command]:
        """Returns the commands that paint one run of shapes.

        Some shapes get no command of their own: a node's plain label goes inside its box, a dot on a line goes into
        that line's command, and tiny cells share a path.
        """
        nodes = {shape.place: shape for shape in shapes if isinstance(shape, Box) and shape.name}
        inner_labels = {
            text.place: text
            for text in shapes
            if isinstance(text, Text) and text.role == "vertex label" and text.size == self._font and not text.halo
        }
        commands: list[_Command] = []
        for before, shape in zip([None, *shapes], shapes, strict=False):
            if isinstance(shape, Path):
                commands.append(self._path(shape, [self._name(nodes[end]) for end in shape.ends]))
            elif isinstance(shape, Box) and shape.share and isinstance(before, Path) and _is_one_piece(before):
                dot = _Use(shape.role, {**self._box_options(shape), "pos": f"pos={shape.share:.2f}"})
                commands[-1] = (*commands[-1][:-1], " node", dot, " {}", commands[-1][-1])
            elif isinstance(shape, Box) and shape.role == _TINY_CELLS:
                use = _Use(shape.role, outline_options(shape, self._unit))
                # One path holds many of them, or TeX's memory would not hold a large matrix.
                if commands and commands[-1][1] == use and len(commands[-1]) < _CELLS_IN_A_PATH:
                    commands[-1] = (*commands[-1][:-1], _rectangle(shape), ";")
                else:
                    commands.append((r"\path", use, _rectangle(shape), ";"))
            elif isinstance(shape, Box):
                commands.append(self._box(shape, nodes.get(shape.place), inner_labels.get(shape.place)))
            elif shape is not inner_labels.get(shape.place):
                use = _Use(shape.role or "words", text_options(shape, self._unit))
                commands.append(
                    (r"\node", use, f" at {self._at(shape, nodes.get(shape.place))} {{{_content(shape)}}};")
                )
        return commands

    def _at(self, shape: Box | Text, node: Box | None) -> str:
        """Returns a shape's position in TikZ. If it belongs to a node it is relative to that, and so moves with it."""
        if node is None:
            return _point(shape.x, shape.y)
        if (shape.x, shape.y) == (node.x, node.y):
            return self._name(node)
        return f"([shift={{{_point(shape.x - node.x, shape.y - node.y)}}}]{self._name(node)[1:]}"

    def _box_options(self, box: Box) -> dict[str, str]:
        return outline_options(box, self._unit) | size_options(box, self._unit)

    def _box(self, box: Box, node: Box | None, label: Text | None) -> _Command:
        """Returns the command for a box. If the box is the `node` itself, it gets its name and holds its `label`."""
        if not box.role:
            return r"\path", _Use("patch", outline_options(box, self._unit)), _rectangle(box), ";"
        options, at = self._box_options(box), self._at(box, node)
        if box is not node:
            return r"\node", _Use(box.role, options), f" at {at} {{}};"
        content = ""
        if label:
            options["text"] = text_options(label, self._unit)["text"]
            content = _content(label)
        return r"\node", _Use(box.role, options), f" {at} at {at} {{{content}}};"

    def _path(self, path: Path, ends: Sequence[str]) -> _Command:
        """Returns the command for a path. `ends` has the names of the two nodes that it joins, if it is an edge.

        The command's last piece is the point where the path ends, so that a dot can be put in before it.
        """
        corners = [_point(*point) for point in path.points]
        if ends:
            corners[0], corners[-1] = ends
        if path.fill:
            corners.append("cycle")
        way = f"{' -- '.join(corners[:-1])} --"
        if path.bend:
            way = f"{corners[0]} to[{_bend(path)}]"
        return r"\path", _Use(path.role or "stroke", outline_options(path, self._unit)), f" {way}", f" {corners[-1]};"

    def lines(self, titles: Sequence[str] = ()) -> Iterator[str]:
        """Yields the lines of the `tikzpicture`. With `titles`, one for each still, the stills are Beamer overlays."""
        styles = Styles(part for page in self._commands for c in page for part in c if isinstance(part, _Use))
        yield rf"\begin{{tikzpicture}}[x={self._unit}pt, y=-{self._unit}pt, {_USUAL_OPTIONS},"
        yield from (f"  {definition}," for definition in styles.definitions())
        yield "]"
        yield rf"\useasboundingbox (0,0) rectangle {_point(self._width, self._height)};"
        if self._names:
            yield "% Move a node here, and its edges and labels follow. y grows downwards."
        yield from (rf"\coordinate {name} at {point};" for (_, point), name in self._names.items())
        for overlay, commands in enumerate(self._commands, start=1):
            if titles:
                yield rf"\only<{overlay}>{{% {titles[overlay - 1]}"
            for command in commands:
                yield _command_text(command, styles)
            if titles:
                yield "}"
        yield r"\end{tikzpicture}%"


def _command_text(command: _Command, styles: Styles) -> str:
    """Returns a command as one line, with the brackets of its options filled in."""
    text = ""
    for piece in command:
        if isinstance(piece, _Use):
            text += styles.call(piece.role, piece.options)
        else:
            text += piece
    return text


def _is_one_piece(path: Path) -> bool:
    """Whether TikZ draws the path as one segment or one curve, along which `pos` can place a dot."""
    return bool(path.bend) or len(path.points) == 2


def _bend(path: Path) -> str:
    """Returns the options with which TikZ's `to` draws the parabola of a bent path."""
    length, rise = dist(path.points[0], path.points[-1]), 4 * abs(path.bend)
    looseness = hypot(length, rise) / (3 * _CONTROL_DISTANCE * length)
    side = "left" if path.bend > 0 else "right"
    return f"bend {side}={degrees(atan2(rise, length)):.1f}, looseness={looseness:.2f}"


def _colour_definitions() -> list[str]:
    return [rf"\definecolor{{{name}}}{{HTML}}{{{colour[1:]}}}" for colour, name in COLOURS.items()]


def tikz_text(still: Still) -> str:
    """Returns a document of the class `article`, which needs only TikZ. The picture is as wide as the text."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage{tikz}",
        *_colour_definitions(),
        r"\pagestyle{empty}",
        r"\begin{document}",
        r"\noindent\resizebox{\linewidth}{!}{%",
        *_Picture([still]).lines(),
        "}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def beamer_text(slides: Sequence[Still]) -> str:
    """Returns a Beamer document of one frame, with an overlay for each still. The stills must have one size."""
    titles = [words(slide.title) for slide in slides]
    # The picture fills the slide's height, or its width if it is wider than the slide.
    size = r"{!}{0.78\textheight}"
    if slides[0].width > _SLIDE_ASPECT * slides[0].height:
        size = r"{\linewidth}{!}"
    lines = [
        r"\documentclass[10pt, aspectratio=169]{beamer}",
        r"\usepackage{tikz}",
        r"\usefonttheme[onlymath]{serif}",
        r"\setbeamertemplate{navigation symbols}{}",
        *_colour_definitions(),
        r"\newsavebox{\stepbox}",
        r"\begin{document}",
        # A fragile frame and a box are read line by line. As an argument, a large graph would fill TeX's memory.
        r"\begin{frame}[fragile]",
        r"\frametitle{%",
        *(rf"  \only<{overlay}>{{{title}}}%" for overlay, title in enumerate(titles, start=1)),
        "}",
        r"\begin{lrbox}{\stepbox}",
        *_Picture(slides).lines(titles),
        r"\end{lrbox}",
        r"\centering",
        rf"\resizebox{size}{{\usebox{{\stepbox}}}}",
        r"\end{frame}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
