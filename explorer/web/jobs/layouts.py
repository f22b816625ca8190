"""The worker's task of finding where the nodes of graphs are drawn. An outline is a graph without its labels."""

from collections.abc import Callable, Iterator, Mapping

from explorer.figures.canvas.layout.frames import Frame, Outline, layout

Layouts = Mapping[tuple[Outline, ...], list[tuple[Frame, ...]]]
"""What `lay_out` gives, by its outlines."""


def lay_out(_: Callable[[str], None], outlines: tuple[Outline, ...]) -> Iterator[list[tuple[Frame, ...]]]:
    """Yields the node positions for each outline, in frames of several shapes.

    It takes outlines and not the problem, so a worker need not build the graphs, and equal graphs share a job.
    """
    yield [layout(outline) for outline in outlines]
