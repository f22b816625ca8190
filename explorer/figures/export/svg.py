"""A still figure as SVG."""

from html import escape

from explorer.figures.export.shapes import INK, PAPER, Box, Paint, Path, Shape, Still
from explorer.figures.style import FONT


def _painted(kind: str, paint: Paint | None) -> str:
    if paint is None:
        return f' {kind}="none"' * (kind == "fill")
    text = f' {kind}="{paint.colour}"' + f' {kind}-opacity="{paint.opacity:.2f}"' * (paint.opacity < 1)
    if kind == "stroke":
        dashes = " ".join(f"{length:.1f}" for length in paint.dash_lengths)
        text += f' stroke-width="{paint.width:.1f}"' + f' stroke-dasharray="{dashes}"' * bool(dashes)
    return text


def _element(shape: Shape) -> str:
    if isinstance(shape, Path):
        course = "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in shape.points) + "Z" * bool(shape.fill)
        return f'<path d="{course}"{_painted("fill", shape.fill)}{_painted("stroke", shape.stroke)}/>'
    if isinstance(shape, Box):
        return (
            f'<rect x="{shape.x - shape.width / 2:.1f}" y="{shape.y - shape.height / 2:.1f}" width="{shape.width:.1f}" '
            f'height="{shape.height:.1f}"'
            + f' rx="{shape.height / 2:.1f}"' * shape.is_round
            + f"{_painted('fill', shape.fill)}{_painted('stroke', shape.stroke)}/>"
        )
    turn = f' transform="rotate(-90 {shape.x:.1f} {shape.y:.1f})"' * shape.is_vertical
    halo = f' stroke="{PAPER}" stroke-width="3.5" paint-order="stroke"' * shape.has_halo
    return (
        f'<text x="{shape.x:.1f}" y="{shape.y:.1f}" dy=".35em" text-anchor="{shape.anchor}" '
        f'font-size="{shape.size:g}"{turn}{halo}>{escape(shape.text)}</text>'
    )


def svg_text(still: Still) -> str:
    width, height = f"{still.width:.0f}", f"{still.height:.0f}"
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" '
        f'font-family="{FONT}" fill="{INK}" stroke-linecap="round" stroke-linejoin="round">',
        f'<rect width="{width}" height="{height}" fill="{PAPER}"/>',
        *map(_element, still.shapes),
        "</svg>",
    ]
    return "\n".join(lines) + "\n"
