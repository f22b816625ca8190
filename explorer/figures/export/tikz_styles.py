"""How the shapes of a TikZ picture are painted: one named style for each role, and one name for each colour."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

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
"""In points: that of the document."""
_ANCHORS = {"start": "west", "middle": "center", "end": "east"}
_ROUNDNESS = 0.49
"""Of a box's height. At a half, the corners would run into each other."""
_DEFAULTS = {"fill=none", "draw=none", "fill opacity=1", "draw opacity=1", "solid", "line cap=round", "sharp corners"}
_DEFAULTS |= {"anchor=center", "scale=1", "rotate=0", "font=", "text=ink"}
"""What holds in a picture unless a style says otherwise."""


def _number(value: float) -> str:
    """A number with at most two decimals.

    >>> _number(2.504), _number(-0.001), _number(12000.25)
    ('2.5', '0', '12000.25')
    """
    return f"{value:z.2f}".rstrip("0").rstrip(".")


def _colour(code: str) -> str:
    """A colour by its name where it has one, so that a reader can change it in one place.

    >>> _colour(style.EVEN), _colour("#0A14FF")
    ('even', '{rgb,255:red,10;green,20;blue,255}')
    """
    if code in COLOURS:
        return COLOURS[code]
    red, green, blue = bytes.fromhex(code.removeprefix("#"))
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _keyed(*options: str) -> dict[str, str]:
    return {option.partition("=")[0]: option for option in options}


def _paint_options(kind: str, paint: Paint | None) -> dict[str, str]:
    if paint is None:
        return _keyed(f"{kind}=none")
    return _keyed(f"{kind}={_colour(paint.colour)}", f"{kind} opacity={_number(paint.opacity)}")


def outline_options(shape: Path | Box, unit: float) -> dict[str, str]:
    """The options that fill and draw a shape. `unit` is the length of a pixel, in points."""
    options = _paint_options("fill", shape.fill) | _paint_options("draw", shape.stroke)
    if stroke := shape.stroke:
        cap = "butt" if stroke.has_flat_ends else "round"
        options |= _keyed(f"line width={_number(unit * stroke.width)}pt", f"line cap={cap}")
        dashes = [f"{('on', 'off')[i % 2]} {_number(unit * length)}pt" for i, length in enumerate(stroke.dashes)]
        options["dashes"] = f"dash pattern={' '.join(dashes)}" if dashes else "solid"
    if isinstance(shape, Box):
        radius = _number(_ROUNDNESS * unit * min(shape.width, shape.height))
        options["corners"] = f"rounded corners={radius}pt" if shape.is_round else "sharp corners"
    return options


def size_options(box: Box, unit: float) -> dict[str, str]:
    """The options that give a node the size of a box."""
    return _keyed(f"minimum width={_number(unit * box.width)}pt", f"minimum height={_number(unit * box.height)}pt")


def text_options(text: Text, unit: float) -> dict[str, str]:
    """The options of a node that holds a text."""
    options = _keyed(
        f"anchor={_ANCHORS[text.anchor]}",
        f"scale={_number(unit * text.size / FONT_SIZE)}",
        f"text={_colour(text.colour)}",
        "rotate=90" if text.is_vertical else "rotate=0",
        r"font=\bfseries" if text.is_bold else "font=",
    )
    if text.halo:
        return options | _keyed(f"fill={_colour(text.halo)}", "fill opacity=0.7")
    return options | _keyed("fill=none")


class Styles:
    """The style of a role holds the options that most of its shapes have. A shape then states only how it differs."""

    def __init__(self, uses: Iterable[tuple[str, Options]]) -> None:
        counts: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
        for role, options in uses:
            for key, option in options.items():
                counts[role][key][option] += 1
        self._usual = {
            role: {key: found.most_common(1)[0][0] for key, found in keys.items()} for role, keys in counts.items()
        }

    def definitions(self) -> list[str]:
        """One `name/.style={…}` for each role."""
        return [
            f"{role}/.style={{{', '.join(option for option in options.values() if option not in _DEFAULTS)}}}"
            for role, options in sorted(self._usual.items())
        ]

    def call(self, role: str, options: Options) -> str:
        """The bracket of one shape: its role, and the options in which it differs from that style."""
        own = (option for key, option in options.items() if option != self._usual[role][key])
        return f"[{', '.join([role, *own])}]"
