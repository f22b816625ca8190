"""One step of a graph beside its matrix, as SVG and as TikZ."""

from dataclasses import dataclass
from html import escape
from unicodedata import normalize

from explorer.algebra.printing import monomial_label, monomial_latex
from explorer.figures import style
from explorer.figures.canvas.parts import Part
from explorer.figures.canvas.steps import steps_of
from explorer.sparsity.graph import Edge, Origin
from explorer.sparsity.hierarchy import Hierarchy

_CELL = 26
_INK = "#1F2430"


@dataclass(frozen=True)
class Drawing:
    hierarchy: Hierarchy
    graph: int
    step: int
    part: Part

    @property
    def edges(self) -> list[Edge]:
        positions = self.part.positions
        return [
            e for e in self.hierarchy.graphs[self.graph].edges_at(self.step) if e.u in positions and e.v in positions
        ]

    @property
    def caption(self) -> str:
        step = steps_of(self.hierarchy, self.graph)[self.step]
        return f"{step.label} · {step.facts}" + (f". {self.part.note}" if self.part.note else "")

    def legend(self) -> list[tuple[str, str, Origin, bool]]:
        """Text, colour, line style, and whether the line bears the mark of an odd edge."""
        origins = sorted({edge.origin for edge in self.edges} - {Origin.TERM, Origin.SQUARE})
        parity = [("even", style.EVEN, Origin.TERM, False), ("odd", style.ODD, Origin.TERM, True)]
        return parity + [(style.ORIGIN_NAMES[origin], _INK, origin, False) for origin in origins]


def _colour(edge: Edge) -> str:
    return style.EVEN if edge.is_even else style.ODD


def svg(drawing: Drawing) -> str:
    names, nodes = drawing.hierarchy.problem.variables, drawing.hierarchy.graphs[drawing.graph].nodes
    labels = {node: monomial_label(nodes[node], names) for node in sorted(drawing.part.positions)}
    margin = max(map(style.label_width, labels.values()))
    xs, ys = zip(*drawing.part.positions.values(), strict=True)
    at = {node: (x - min(xs) + margin / 2 + 16, y - min(ys) + 70) for node, (x, y) in drawing.part.positions.items()}
    left, top, side = max(xs) - min(xs) + 2 * margin + 40, 50 + margin * 0.8, _CELL * len(labels)
    width = max(left + side + 16, 760, 8.5 * len(drawing.caption))
    height = max(max(ys) - min(ys) + 100, top + side + 10) + 44

    def line(a: tuple[float, float], b: tuple[float, float], colour: str, origin: Origin, odd: bool, old: bool) -> str:
        dashes = f' stroke-dasharray="{" ".join(map(str, style.DASHES[origin]))}"' if style.DASHES[origin] else ""
        mark = f'<circle cx="{(a[0] + b[0]) / 2:g}" cy="{(a[1] + b[1]) / 2:g}" r="5" fill="{colour}"/>' if odd else ""
        return (
            f'<g opacity="{style.OLD_OPACITY if old else 1}"><path d="M{a[0]:g} {a[1]:g}L{b[0]:g} {b[1]:g}" '
            f'stroke="{colour}" stroke-width="{2.2 if old else 3.5}" stroke-linecap="round"{dashes}/>{mark}</g>'
        )

    def text(x: float, y: float, content: str, anchor: str, size: int = 14, extra: str = "") -> str:
        return (
            f'<text x="{x:g}" y="{y:g}" dy=".35em" text-anchor="{anchor}" '
            f'font-size="{size}"{extra}>{escape(content)}</text>'
        )

    row = {node: position for position, node in enumerate(labels)}
    shapes = [f'<rect width="{width:g}" height="{height:g}" fill="white"/>', text(16, 22, drawing.caption, "start", 15)]
    grid = "".join(f"M{left:g} {top + i:g}h{side}M{left + i:g} {top:g}v{side}" for i in range(0, side + 1, _CELL))
    shapes.append(f'<path d="{grid}" stroke="#DDE1E6"/>')
    fresh = any(edge.step == drawing.step for edge in drawing.edges)
    for edge in drawing.edges:
        colour, old = _colour(edge), fresh and edge.step < drawing.step
        if drawing.part.shows(edge.u, edge.v):
            shapes.append(line(at[edge.u], at[edge.v], colour, edge.origin, not edge.is_even, old))
        paint = f'stroke="{colour}" stroke-width="2.5" fill="{colour if edge.step == 0 else "none"}"'
        for a, b in ((edge.u, edge.v), (edge.v, edge.u)):
            x, y = left + _CELL * row[a] + 4, top + _CELL * row[b] + 4
            shapes.append(
                f'<rect x="{x:g}" y="{y:g}" width="18" height="18" rx="{1 if edge.is_even else 9}" {paint} '
                f'opacity="{style.OLD_OPACITY if old else 1}"/>'
            )
            if edge.origin in (Origin.SUPPORT, Origin.LOCALIZING):
                shapes.append(f'<circle cx="{x + 9:g}" cy="{y + 9:g}" r="3.5" fill="{colour}"/>')
    for node, label in labels.items():
        (x, y), box, offset = at[node], style.label_width(label), _CELL * row[node]
        column = left + offset + _CELL / 2
        shapes += [
            f'<rect x="{x - box / 2:g}" y="{y - 16:g}" width="{box:g}" height="32" rx="12" fill="white" '
            f'stroke="{style.GREY}"/>',
            text(x, y, label, "middle", style.FONT_SIZE),
            f'<rect x="{left + offset + 3:g}" y="{top + offset + 3:g}" width="20" height="20" fill="{style.GREY}"/>',
            text(left - 6, top + offset + _CELL / 2, label, "end"),
            text(column, top - 6, label, "start", extra=f' transform="rotate(-90 {column:g} {top - 6:g})"'),
        ]
    x = 16.0
    for name, colour, origin, odd in drawing.legend():
        shapes += [
            line((x, height - 22), (x + 42, height - 22), colour, origin, odd, False),
            text(x + 50, height - 22, name, "start"),
        ]
        x += 74 + 8 * len(name)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:g} {height:g}" width="{width:g}" '
        f'height="{height:g}" '
        f'font-family="{style.FONT}" fill="{_INK}">\n' + "\n".join(shapes) + "\n</svg>\n"
    )


_TIKZ_LINES = {
    Origin.TERM: "solid",
    Origin.SQUARE: "solid",
    Origin.SUPPORT: "dotted",
    Origin.LOCALIZING: "dotted",
    Origin.CHORD: "dashed",
    Origin.USER: "dashdotted",
}
_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψω",
        [
            "alpha",
            "beta",
            "gamma",
            "delta",
            "epsilon",
            "zeta",
            "eta",
            "theta",
            "iota",
            "kappa",
            "lambda",
            "mu",
            "nu",
            "xi",
            "pi",
            "rho",
            "sigma",
            "tau",
            "upsilon",
            "phi",
            "chi",
            "psi",
            "omega",
        ],
        strict=True,
    )
)


def tikz(drawing: Drawing) -> str:
    """A whole document of the class `article`, which needs only TikZ. The picture can be pasted into slides."""
    nodes, positions = drawing.hierarchy.graphs[drawing.graph].nodes, drawing.part.positions

    def math(node: int) -> str:
        latex = monomial_latex(nodes[node], drawing.hierarchy.problem.variables)
        # pdflatex takes no other letters in a formula.
        return (
            "$" + "".join(c if c.isascii() else f"\\{_GREEK[c]} " if c in _GREEK else f"u{ord(c)}" for c in latex) + "$"
        )

    def line(a: str, b: str, options: str, odd: bool) -> str:
        return rf"\draw[{options}] ({a}) -- {'node[dot] {} ' if odd else ''}({b});"

    xs, ys = zip(*positions.values(), strict=True)
    row = {node: position for position, node in enumerate(sorted(positions))}
    left, top = max(xs) + 60 + 12 * max(len(nodes[node]) + 2 for node in positions), min(ys)
    body = [rf"\node[monomial] (n{node}) at ({x:g},{y:g}) {{{math(node)}}};" for node, (x, y) in positions.items()]
    side = _CELL * len(row)
    body.append(rf"\draw[black!20] ({left:g},{top:g}) rectangle +({side},{side});")
    for node, position in row.items():
        middle = _CELL * (position + 0.5)
        body += [
            rf"\node[cell, black!45, fill] at ({left + middle:g},{top + middle:g}) {{}};",
            rf"\node[left, font=\scriptsize] at ({left:g},{top + middle:g}) {{{math(node)}}};",
            rf"\node[rotate=90, right, font=\scriptsize] at ({left + middle:g},{top:g}) {{{math(node)}}};",
        ]
    fresh = any(edge.step == drawing.step for edge in drawing.edges)
    for edge in drawing.edges:
        colour = ("even" if edge.is_even else "odd") + ("!55" if fresh and edge.step < drawing.step else "")
        if drawing.part.shows(edge.u, edge.v):
            body.append(
                line(f"n{edge.u}", f"n{edge.v}", f"{colour}, very thick, {_TIKZ_LINES[edge.origin]}", not edge.is_even)
            )
        shape = f"cell, {colour}" + ("" if edge.is_even else ", circle") + (", fill" if edge.step == 0 else "")
        for a, b in ((edge.u, edge.v), (edge.v, edge.u)):
            centre = f"({left + _CELL * (row[a] + 0.5):g},{top + _CELL * (row[b] + 0.5):g})"
            body.append(rf"\node[{shape}] at {centre} {{}};")
            if edge.origin in (Origin.SUPPORT, Origin.LOCALIZING):
                body.append(rf"\node[dot, {colour}] at {centre} {{}};")
    x, y = min(xs) - 20, max(max(ys), top + side) + 50
    for name, colour, origin, odd in drawing.legend():
        options = f"{'black' if colour == _INK else name}, very thick, {_TIKZ_LINES[origin]}"
        body += [
            line(f"{x:g},{y:g}", f"{x + 44:g},{y:g}", options, odd),
            rf"\node[right] at ({x + 44:g},{y:g}) {{{name}}};",
        ]
        x += 84 + 9 * len(name)
    return "\n".join(
        [
            "% " + normalize("NFKC", drawing.caption).replace(" ·", ","),
            r"\documentclass{article}",
            r"\usepackage{tikz}",
            rf"\definecolor{{even}}{{HTML}}{{{style.EVEN[1:]}}}",
            rf"\definecolor{{odd}}{{HTML}}{{{style.ODD[1:]}}}",
            r"\pagestyle{empty}",
            r"\begin{document}",
            r"\noindent\resizebox{\linewidth}{!}{%",
            r"\begin{tikzpicture}[x=0.55pt, y=-0.55pt,",
            r"  monomial/.style={draw=black!50, fill=white, rounded corners=5pt, minimum size=16pt, inner sep=2.5pt},",
            r"  cell/.style={draw, thick, minimum size=10pt, inner sep=0pt},",
            r"  dot/.style={circle, fill, minimum size=4.5pt, inner sep=0pt}]",
            *body,
            r"\end{tikzpicture}}",
            r"\end{document}",
            "",
        ]
    )
