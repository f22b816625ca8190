"""The worker's task of writing a file."""

from collections.abc import Callable, Iterator

from explorer.figures.export.files import FORMATS, Subject


def write_file(_: Callable[[str], None], subject: Subject, name: str) -> Iterator[str]:
    yield FORMATS[name].write(subject)
