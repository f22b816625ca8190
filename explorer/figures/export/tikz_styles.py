"""Turns the paint of shapes into TikZ options, and gathers those into named styles.

There is one style for each role, which is what a shape stands for, such as `odd chord`. `unit` is always the length of
a pixel, in points.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import cycle

from explorer.figures import style
from explorer.figures.export.shapes import Box, Paint, Path, Text

Options = Mapping[str, str]
"""TikZ options, each under the name of what it sets."""

COLOURS = {
    style.EVEN: "even",
    style.ODD: "odd",
    style.ACCENT: "clique",
    style.PLAIN: "plain",
    style.GOLD: "differing",
    **{colour: name for name, colour in style.THEMES["light"].items() if name != "node"},
}
FONT_SIZE = 10
"""The font size of the LaTeX document, in points."""
_ANCHORS = {"start": "west", "middle": "center", "end": "east"}
_ROUNDNESS = 0.49
"""The radius of round corners, as a share of a box's shorter side. At a half, they would run into each other."""
_DEFAULTS = {"fill=none", "draw=none", "fill opacity=1", "draw opacity=1", "solid", "line cap=round", "sharp corners"}
_DEFAULTS |= {"anchor=center", "scale=1", "rotate=0", "font=", "text=ink"}
"""The options that hold in a picture anyway, and that a style therefore need not state."""


def _number(value: float) -> str:
    """Returns a number with at most two decimals.

    >>> _number(2.504), _number(-0.001), _number(12000.25)
    ('2.5', '0', '12000.25')
    """
    return f"{value:z.2f}".rstrip("0").rstrip(".")


def _colour(code: str) -> str:
    """Returns a colour for TikZ, by its name where it has one, so that a reader can change it in one place.

    >>> _colour(style.EVEN), _colour("#0A14FF")
    ('even', '{rgb,255:red,10;green,20;blue,255}')
    """
    if code in COLOURS:
        return COLOURS[code]
    red, green, blue = bytes.fromhex(code.removeprefix("#"))
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _keyed(*options: str) -> dict[str, str]:
    """Returns each option under the name before its `=`, such as `fill` for `fill=none`."""
    return {option.partition("=")[0]: option for option in options}


def _paint_options(kind: str, paint: Paint | None) -> dict[str, str]:
    """Returns the options for the colour and the opacity of a paint. `kind` is `fill` or `draw`."""
    if paint is None:
        return _keyed(f"{kind}=none")
    return _keyed(f"{kind}={_colour(paint.colour)}", f"{kind} opacity={_number(paint.opacity)}")


def outline_options(shape: Path | Box, unit: float) -> dict[str, str]:
    """Returns the options that fill a shape and draw its outline."""
    options = _paint_options("fill", shape.fill) | _paint_options("draw", shape.stroke)
    if stroke := shape.stroke:
        cap = "butt" if stroke.has_flat_ends else "round"
        options |= _keyed(f"line width={_number(unit * stroke.width)}pt", f"line cap={cap}")
        options["dashes"] = _dash_option(stroke, unit)
    if isinstance(shape, Box):
        options["corners"] = _corner_option(shape, unit)
    return options


def _dash_option(stroke: Paint, unit: float) -> str:
    if not stroke.dashes:
        return "solid"
    pieces = (f"{pen} {_number(unit * length)}pt" for pen, length in zip(cycle(["on", "off"]), stroke.dashes))
    return f"dash pattern={' '.join(pieces)}"


def _corner_option(box: Box, unit: float) -> str:
    if not box.is_round:
        return "sharp corners"
    return f"rounded corners={_number(_ROUNDNESS * unit * min(box.width, box.height))}pt"


def size_options(box: Box, unit: float) -> dict[str, str]:
    """Returns the options that give a TikZ node the size of a box."""
    return _keyed(f"minimum width={_number(unit * box.width)}pt", f"minimum height={_number(unit * box.height)}pt")


def text_options(text: Text, unit: float) -> dict[str, str]:
    """Returns the options of a TikZ node that holds a text. A halo becomes a translucent background."""
    angle = 90 if text.is_vertical else 0
    font = r"\bfseries" if text.is_bold else ""
    options = _keyed(
        f"anchor={_ANCHORS[text.anchor]}",
        f"scale={_number(unit * text.size / FONT_SIZE)}",
        f"text={_colour(text.colour)}",
        f"rotate={angle}",
        f"font={font}",
    )
    if text.halo:
        return options | _keyed(f"fill={_colour(text.halo)}", "fill opacity=0.7")
    return options | _keyed("fill=none")


class Styles:
    """The styles of one picture, made from the role and the options of each of its shapes.

    A role's style holds the options that most of its shapes have. A shape then states only how it differs.
    """

    def __init__(self, uses: Iterable[tuple[str, Options]]) -> None:
        counts: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
        for role, options in uses:
            for key, option in options.items():
                counts[role][key][option] += 1
        self._usual = {
            role: {key: found.most_common(1)[0][0] for key, found in keys.items()} for role, keys in counts.items()
        }

    def definitions(self) -> list[str]:
        """Returns one `name/.style={…}` for each role."""
        return [
            f"{role}/.style={{{', '.join(option for option in options.values() if option not in _DEFAULTS)}}}"
            for role, options in sorted(self._usual.items())
        ]

    def call(self, role: str, options: Options) -> str:
        """Returns the `[…]` of one shape: its role, and the options in which it differs from that role's style."""
        own = (option for key, option in options.items() if option != self._usual[role][key])
        return f"[{', '.join([role, *own])}]"
