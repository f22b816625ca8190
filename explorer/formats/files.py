"""The way in for every input: bytes become text, and text of any format becomes a problem."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import replace

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.limits import limits
from explorer.algebra.problem import Problem
from explorer.collector import collector_paused
from explorer.formats.detection import read_text_or_script
from explorer.formats.gams.reader import read_gams
from explorer.formats.pastes import cleaned
from explorer.formats.poema import read_poema

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GAMS = re.compile(r"(?im)^[^#\n]*=[egl]=[^=]|^[ \t]*solve\s+\w+\s+(?:using|min|max)")
_READERS = {"text": read_text_or_script, "gams": read_gams, "poema": read_poema}
_HOW_TO_SHORTEN = {
    "text": "Try writing it with sum(… for i in 1:n).",
    "gams": "Try removing its comments and starting values, or a smaller instance.",
    "poema": "Try saving the JSON without indentation, or a smaller instance.",
}
_ENOUGH_TO_TELL_THE_FORMAT = 1_000_000
_BYTES_PER_NUL = 20
"""A file with more than one NUL byte in so many is taken for UTF-16."""


def largest_file() -> int:
    """Returns the most bytes that a file may have. A character takes up to four."""
    return 4 * limits().characters


def decode(data: bytes) -> tuple[str, list[str]]:
    """Returns the text with plain line ends, and a notice if its encoding had to be assumed."""
    if len(data) > largest_file():
        raise _too_long(data[:_ENOUGH_TO_TELL_THE_FORMAT].decode(errors="ignore"))
    encoding = _evident_encoding(data)
    notices = []
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            reason = f"The file is not text: byte {error.start + 1} is invalid in {encoding.upper()}. Save it as UTF-8."
            raise InputError(reason) from None
        text = data.decode("cp1252", errors="replace")
        if not re.sub(r"(?m)#.*|^[*%].*", "", text).isascii():
            notices.append("The file is not UTF-8, and was read as Windows-1252. Check the problem as it is shown.")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        raise InputError("The file is not text: it holds a NUL character.", Place.at(text, text.index("\0")))
    return text, notices


def _evident_encoding(data: bytes) -> str:
    """Returns the encoding that a byte-order mark or the NUL bytes of UTF-16 show, or "" if nothing shows one."""
    for mark, name in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return name
    if _BYTES_PER_NUL * data.count(0) <= len(data):
        return ""
    if data[1::2].count(0) > data[::2].count(0):
        return "utf-16-le"
    return "utf-16-be"


def format_of(text: str, name: str = "") -> str:
    """Returns `text` (scripts too), `gams` or `poema`: by the ending of the file's name, or else by its content."""
    if name.lower().endswith(".json") or re.match(r'\s*\{\s*"', text):
        return "poema"
    if name.lower().endswith(".gms") or (".." in text and _GAMS.search(text)):
        return "gams"
    return "text"


@collector_paused()
def read_text(text: str, name: str = "", assumed: Sequence[str] = ()) -> Problem:
    """Returns the problem that the text states, in any format.

    `assumed` holds the notices of `decode`. They go with the problem, or with the error if there is no problem.
    """
    if len(text) > limits().characters:
        raise _too_long(text[:_ENOUGH_TO_TELL_THE_FORMAT], name)
    text, left_out = cleaned(text, has_prompts=format_of(text, name) == "text")
    notices = (*assumed, *left_out)
    try:
        problem = _READERS[format_of(text, name)](text)
    except InputError as error:
        raise error.noting(notices) from None
    return replace(problem, notices=(*notices, *problem.notices))


def read_bytes(data: bytes, name: str = "") -> Problem:
    text, notices = decode(data)
    return read_text(text, name, notices)


def _too_long(beginning: str, name: str = "") -> LimitError:
    """Returns the error for a text that is too long, with advice that fits the format of its beginning."""
    advice = _HOW_TO_SHORTEN[format_of(beginning, name)]
    return LimitError(f"The text passes the limit of {limits().characters:,} characters. {advice}")
