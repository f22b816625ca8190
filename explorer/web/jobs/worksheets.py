"""The worker's task of writing a worksheet."""

from collections.abc import Callable, Iterator

from explorer.figures.export.worksheet import worksheet_html
from explorer.web.jobs.analysis import Request


def write_worksheet(_: Callable[[str], None], request: Request, title: str, has_solutions: bool) -> Iterator[str]:
    """Yields a printable HTML worksheet with the tasks by hand for this problem, with or without the solutions."""
    yield worksheet_html(request.hierarchy(), title, has_solutions)
