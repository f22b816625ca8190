"""Removes what a terminal, a notebook or a forum adds to code. Every line keeps its number."""

import re

_COLOUR = re.compile(r"(?:\x1b|␛|\^\[(?=\[[0-9;]*m)|\\(?:e|033|x1b|u001b))\[[0-9;?]*[A-Za-z]")
_COLOUR_WITHOUT_ESCAPE = re.compile(r"\[[0-9;]{1,20}m(?!\])")
_FENCE = re.compile(r"[ \t]*(?:`{3,}|~{3,})[ \t]*[\w{}.+-]*[ \t]*")
_PROMPT = re.compile(
    r"[ \t]*(?:>>>?|julia>|octave(?::[0-9]+)?>|sage:|In ?\[[0-9 ]*\] ?:=?|i[0-9]+ :(?= )|(?P<more>\.{3,4}:?(?= |$)))"
)
_MARKED_OUTPUT = re.compile(
    r"\s*(?:Out ?\[[0-9]+\]|o[0-9]+ [=:]|\w+ =[ \t]*\n|[0-9]+-(?:element|by-)"
    r"|(?:Scalar|Linear|Quadratic|Moment) [a-zA-Z]{3})"
)
_LIKE_INPUT = re.compile(
    r"(?im)[=<>≤≥∈]|^[ \t]*(?:@|\+|(?:min|max|prove|subj|such|s\.t|end\b|syms|sdpvar|mpol))|\w\(\w"
)
_UNFINISHED = re.compile(r"(?:[-+*/^,=(\[{&\\]|\.\.\.)\s*$")
_MOST_LINES_NAMED = 6


def cleaned(text: str, has_prompts: bool) -> tuple[str, list[str]]:
    """Returns the text without colour codes, fences, prompts and printed output, and notices of the lines left out.

    Prompts and output are sought only with `has_prompts`.
    """
    text = _COLOUR.sub("", text.replace("\r\n", "\n").replace("\r", "\n"))
    if "[0m" in text:
        text = _COLOUR_WITHOUT_ESCAPE.sub("", text)
    lines = text.removeprefix("\ufeff").split("\n")
    if all(re.match(r">(?: |$)|\s*$", line) for line in lines):
        lines = [re.sub("^>", " ", line) for line in lines]
    notices = _keep_fenced(lines)
    if has_prompts:
        notices += _drop_prompts(lines)
    # Backticks round a whole line mark it as code in Markdown.
    return re.sub(r"(?m)^([ \t]*)`+([^`\n]*)`+[ \t]*$", r"\1 \2", "\n".join(lines)), notices


def _keep_fenced(lines: list[str]) -> list[str]:
    """Blanks Markdown's code fences and the lines outside them, in place. Returns a notice of those lines."""
    fences = [number for number, line in enumerate(lines) if _FENCE.fullmatch(line)]
    outside: list[int] = []
    if len(fences) > 1:
        for end, start in zip([-1, *fences[1::2]], [*fences[::2], len(lines)], strict=False):
            outside += [number for number in range(end + 1, start) if lines[number].strip()]
    for number in fences:
        lines[number] = ""
    return _drop(lines, outside, "outside the code fence")


def _drop_prompts(lines: list[str]) -> list[str]:
    """Blanks a console's prompts and the output between them, in place. Returns a notice of the output's lines."""
    prompts = {number: match for number, line in enumerate(lines) if (match := _PROMPT.match(line))}
    if all(match["more"] for match in prompts.values()):
        return []
    output: list[int] = []
    for (number, match), end in zip(prompts.items(), [*list(prompts)[1:], len(lines)], strict=True):
        lines[number] = " " * match.end() + lines[number][match.end() :]
        start = _end_of_input(lines, number, end)
        block = "\n".join(lines[start:end])
        # MATLAB prompts only the first of several pasted lines, and people type more below a paste.
        is_all_prompted = end < len(lines) and match[0].strip() in (">>>", "julia>", "sage:")
        is_like_input = _LIKE_INPUT.search(block) or lines[start - 1].rstrip().endswith(";")
        if is_all_prompted or _MARKED_OUTPUT.match(block) or not is_like_input:
            output += [later for later in range(start, end) if lines[later].strip()]
    return _drop(lines, output, "taken for a console's output")


def _end_of_input(lines: list[str], start: int, end: int) -> int:
    """Returns the number of the first line after the statement that begins on line `start`, and at most `end`."""
    depth = 0
    for number in range(start, end - 1):
        line, following = lines[number], lines[number + 1]
        depth += sum(map(line.count, "([{")) - sum(map(line.count, ")]}"))
        is_indented = following[:2].isspace() and following.strip() and not _MARKED_OUTPUT.match(following + "\n")
        if depth <= 0 and not is_indented and not _UNFINISHED.search(line.rstrip()[-3:]):
            return number + 1
    return end


def _drop(lines: list[str], numbers: list[int], why: str) -> list[str]:
    """Blanks the lines with these numbers, in place, and returns a notice that names them, if there are any."""
    for number in numbers:
        lines[number] = ""
    if len(numbers) < 2:
        return [f"Line {number + 1} is {why}, and is not read." for number in numbers]
    shown = ", ".join(str(number + 1) for number in numbers[:_MOST_LINES_NAMED])
    if len(numbers) > _MOST_LINES_NAMED:
        shown += ", …"
    return [f"Lines {shown} are {why}, and are not read."]
