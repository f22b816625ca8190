"""The one place where bytes become problem text."""

import codecs
import re
from dataclasses import replace

from explorer.algebra.errors import InputError, Place
from explorer.algebra.limits import limits
from explorer.algebra.problem import Problem
from explorer.collector import collector_paused
from explorer.formats.detection import read_text_or_script
from explorer.formats.gams.reader import read_gams
from explorer.formats.pastes import cleaned
from explorer.formats.poema import read_poema
from explorer.formats.text.parser import check_length

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GAMS = re.compile(r"(?im)^[^#\n]*=[egl]=[^=]|^[ \t]*solve\s+\w+\s+(?:using|min|max)")


def largest_file() -> int:
    return 4 * limits().characters


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text, and a notice if its encoding had to be assumed."""
    check_length(len(data) // 4 + (len(data) > largest_file()))
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "")
    if not encoding and 20 * data.count(0) > len(data):
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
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


def format_of(text: str, name: str = "") -> str:
    """`text` (scripts too), `gams` or `poema`: by the file's ending where that tells, else by its content."""
    if name.lower().endswith(".json") or re.match(r'\s*\{\s*"', text):
        return "poema"
    return "gams" if name.lower().endswith(".gms") or (".." in text and _GAMS.search(text)) else "text"


@collector_paused()
def read_text(text: str, name: str = "") -> Problem:
    check_length(len(text))
    text, notices = cleaned(text, has_prompts=format_of(text, name) == "text")
    problem = {"text": read_text_or_script, "gams": read_gams, "poema": read_poema}[format_of(text, name)](text)
    return replace(problem, notices=(*notices, *problem.notices))


def read_bytes(data: bytes, name: str = "") -> Problem:
    text, notices = decode(data)
    problem = read_text(text, name)
    return replace(problem, notices=(*notices, *problem.notices))
