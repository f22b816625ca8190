"""The worker's task of writing a file."""

from collections.abc import Callable, Iterator

from explorer.figures.export.files import FORMATS, Subject


def write_file(_: Callable[[str], None], subject: Subject, name: str) -> Iterator[str]:
    """Yields the text of the export of `subject` in the format with this name."""
    yield FORMATS[name].write(subject)
