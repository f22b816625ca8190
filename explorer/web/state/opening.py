"""The problem that a link opens if it names none."""

from explorer.formats.examples import examples

_file_text: str | None = None


def open_with(text: str | None) -> None:
    """Sets the opening problem to the text of `tsp-explorer FILE`, or with None to the opening example."""
    global _file_text
    _file_text = text


def opening_text() -> str:
    return _file_text or examples()["opening"].text
