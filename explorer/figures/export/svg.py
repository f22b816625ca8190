"""Writes a still figure, which is a list of paths, boxes and texts, as SVG."""

from html import escape

from explorer.figures.export.shapes import Box, Group, Paint, Path, Shape, Still, Text
from explorer.figures.style import FONT


def _painted(fill: Paint | None, stroke: Paint | None) -> dict[str, str]:
    """Returns the SVG attributes that fill and outline a shape."""
    attributes = {"fill": "none"}
    for kind, paint in (("fill", fill), ("stroke", stroke)):
        if paint:
            attributes[kind] = paint.colour
        if paint and paint.opacity < 1:
            attributes[f"{kind}-opacity"] = f"{paint.opacity:.2f}"
    if stroke:
        attributes["stroke-width"] = f"{stroke.width:.1f}"
        if stroke.dashes:
            attributes["stroke-dasharray"] = " ".join(f"{length:.1f}" for length in stroke.dashes)
        if stroke.has_flat_ends:
            attributes["stroke-linecap"] = "butt"
    return attributes


def _tag(name: str, attributes: dict[str, str], content: str = "") -> str:
    """Returns one SVG element. The caller must have escaped its attributes and its content."""
    start = " ".join([name, *(f'{key}="{value}"' for key, value in attributes.items())])
    if not content:
        return f"<{start}/>"
    return f"<{start}>{content}</{name}>"


def _lengths(**lengths: float) -> dict[str, str]:
    """Returns the lengths as attributes, each with one decimal."""
    return {name: f"{length:.1f}" for name, length in lengths.items()}


def _text(shape: Text) -> str:
    attributes = _lengths(x=shape.x, y=shape.y) | {"dy": ".35em", "text-anchor": shape.anchor, "fill": shape.colour}
    attributes["font-size"] = f"{shape.size:.3g}"
    if shape.is_bold:
        attributes["font-weight"] = "bold"
    if shape.is_vertical:
        attributes["transform"] = f"rotate(-90 {shape.x:.1f} {shape.y:.1f})"
    if shape.halo:
        attributes |= {"stroke": shape.halo, "stroke-width": "3.5", "paint-order": "stroke"}
    return _tag("text", attributes, escape(shape.text))


def _element(shape: Shape) -> str:
    """Returns the SVG element for a shape of any kind."""
    match shape:
        case Group(x, y, shapes):
            return _tag("g", {"transform": f"translate({x:.1f} {y:.1f})"}, "\n".join(["", *map(_element, shapes), ""]))
        case Path(points, stroke, fill):
            course = "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)
            if fill:
                course += "Z"
            return _tag("path", {"d": course} | _painted(fill, stroke))
        case Box(x, y, width, height, fill, stroke, is_round):
            attributes = _lengths(x=x - width / 2, y=y - height / 2, width=width, height=height)
            if is_round:
                attributes |= _lengths(rx=height / 2)
            return _tag("rect", attributes | _painted(fill, stroke))
        case Text():
            return _text(shape)


def svg_text(still: Still) -> str:
    """Returns the figure as a whole SVG document."""
    width, height = f"{still.width:.0f}", f"{still.height:.0f}"
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" '
        f'role="img" font-family="{FONT}" stroke-linecap="round" stroke-linejoin="round">',
        _tag("title", {}, escape(still.title)),
        *map(_element, still.shapes),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"
