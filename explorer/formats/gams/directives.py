"""What GAMS does before it compiles: comments, directives and compile-time variables.

A directive, in GAMS's words a dollar control option, is a line such as `$set n 5` or `$ifThen %n% == 5`.
"""

import operator
import re
from fractions import Fraction

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.limits import limits
from explorer.algebra.polynomial import Rational
from explorer.algebra.printing import number_text
from explorer.formats.gams.expressions import Expressions
from explorer.formats.text.lexer import Source

QUOTED = r"'[^'\n]*'|\"[^\"\n]*\""
_STRING = rf"(?:{QUOTED}|[^\s=]*)"
_CONDITION = re.compile(
    rf"(?i)\s*(?P<not>not\s+)?(?:(?P<left>{_STRING})\s*==\s*(?P<right>{_STRING})"
    rf"|(?P<test>errorfree\b)|(?P<query>\w+)\s+(?P<subject>{_STRING}))"
)
_COMPARISONS = {"==": "eq", "=": "eq", "<>": "ne", "<=": "le", ">=": "ge", "<": "lt", ">": "gt"}
_PASSAGES = re.compile(r"on(text|echo|put|verbatim)[sv]?")
"""The directives that open a passage which is not compiled, such as $onText."""
_CHANGES_THE_MODEL = re.compile(r"load\w*|kill|clear\w*|abort|error|onembeddedcode\w*|m(?:in|ax)col|onnestcom")
_LISTING = re.compile(
    r"(?:on|off)\w+|s?title|hidden|label|log|echon?|call\w*|hiddencall|eject|lines|single|double|remark|stars|show"
    r"|version|warning|gdx\w+|unload|setenv|setddlist|use\d+|maxgoto|phantom"
)
"""The directives that are passed over without a notice. Most affect only GAMS's listing file."""
_QUERIES = ("", "set", "setglobal", "setlocal", "setenv", "exist", "dexist", "errorlevel")
_MOST_NOTICES = 20
_MOST_OPTIONS_ON_A_LINE = 40


class Directives:
    """Follows the directives of a source.

    `text` then holds only what GAMS would compile, with every line in its old place, and `notices` says what was
    assumed.
    """

    def __init__(self, source: str) -> None:
        self.notices: list[str] = []
        self._lines = source.split("\n")
        self._number = 0
        """The line that is being read, counted from 0."""
        self._variables: dict[str, str] = {}
        self._marks = {"comment": "*", "dollar": "$", "eolcom": "!!", "inlinecom": "/* */"}
        self._switches: set[str] = set()
        """The options that are on, such as `eolcom` after $onEolCom."""
        self._is_in_comment = False
        self._branches: list[str] = []
        """For each open $ifThen: `taken`, `waiting` for a true branch, or `done`."""
        self._growth = 0
        """How many characters the text has gained from compile-time variables."""
        kept = [""] * len(self._lines)
        while self._number < len(self._lines):
            number = self._number
            try:
                kept[number] = self._read(self._lines[number])
            except InputError as error:
                raise type(error)(error.reason, Place(number + 1, 1)) from None
            self._number += 1
        if self._branches:
            raise InputError("An $ifThen has no $endIf.")
        self.text = "\n".join(kept)

    def _directive(self, line: str) -> tuple[str, str]:
        """Returns the name of the line's directive in lower case and what follows it, or two empty strings."""
        dollar = self._marks["dollar"]
        if not line.startswith(dollar) and not line.lstrip().startswith(2 * dollar):
            return "", ""
        if match := re.match(r"\s*(\w*)(?:\.\w+)?(.*)", line.lstrip().lstrip(dollar)):
            return match[1].lower() or "hidden", match[2]
        return "hidden", ""

    def _read(self, line: str) -> str:
        """Follows one line, and returns what GAMS would compile of it."""
        if line.startswith(self._marks["comment"]) and not self._is_in_comment:
            return ""
        name = rest = ""
        if not self._is_in_comment:
            name, rest = self._directive(line)
        is_active = self._branches[-1:] in ([], ["taken"])
        if re.fullmatch("(?:ifthen|elseif)[ie]?|else|endif", name):
            self._branch(name, rest, is_active)
        elif passage := _PASSAGES.fullmatch(name):
            self._skip_to(f"off{passage[1]}")
        elif is_active and name:
            return self._apply(name, rest)
        elif is_active:
            return self._without_comments(self._substituted(line))
        return ""

    def _skip_to(self, name: str, label: str = "") -> bool:
        """Moves on to the next directive of this name, and of this label if one is given. Returns whether it is found.

        If there is none, the whole rest is skipped.
        """
        for self._number in range(self._number + 1, len(self._lines)):  # noqa: B020
            found, rest = self._directive(self._lines[self._number])
            if found == name and (not label or rest.lower().split()[:1] == [label]):
                return True
        return False

    def _branch(self, name: str, rest: str, is_active: bool) -> None:
        """Follows $ifThen, $elseIf, $else or $endIf. `is_active` says whether the lines before it are compiled."""
        if name.startswith("ifthen") and is_active:
            self._branches.append("waiting")
        elif name.startswith("ifthen"):
            self._branches.append("done")
        elif not self._branches:
            raise InputError(f"${name} has no $ifThen before it.")
        if name == "endif":
            self._branches.pop()
        elif self._branches[-1] != "waiting":
            self._branches[-1] = "done"
        elif name == "else" or self._condition(name, rest)[0]:
            self._branches[-1] = "taken"

    def _apply(self, name: str, rest: str) -> str:
        """Follows one directive. Returns the statement after a true $if, which is to be compiled, or else ""."""
        while name in ("if", "ifi", "ife"):
            holds, line = self._condition(name, rest)
            if not holds:
                if not line:
                    # An $if that ends its line governs the next one.
                    self._number += 1
                return ""
            name, rest = self._directive(line)
            if not name:
                return self._without_comments(line)
        first, value = [*self._substituted(rest).split(maxsplit=1), "", ""][:2]
        if re.fullmatch("set(?:global|local)?", name):
            self._variables[first.lower()] = value.strip().strip("'\"")
        elif re.fullmatch("eval(?:global|local)?", name):
            self._variables[first.lower()] = number_text(Fraction(_evaluated(value)))
        elif re.fullmatch("drop(?:global|local)?", name):
            self._variables.pop(first.lower(), None)
        elif name in self._marks:
            self._set_mark(name, first, value)
        elif name == "goto":
            if not self._skip_to("label", first.lower()):
                raise InputError(f"$goto is understood only with a later $label, and '{first[:40]}' is none.")
        elif name in ("exit", "stop", "terminate"):
            self._number, self._branches = len(self._lines), []
        elif name.endswith("include"):
            path = first.strip("'\"")
            self._notice(f"The include of {path[:60]} is not followed, so its statements are missing.")
        elif name == "macro":
            macro = re.escape(first.partition("(")[0])
            if re.search(rf"(?i)\b{macro}\b", "\n".join(self._lines[self._number + 1 :])):
                raise InputError("$macro is not supported, and this one is used below.")
        elif _CHANGES_THE_MODEL.fullmatch(name):
            raise InputError(f"${name} is not supported, and could change the model.")
        elif name.startswith(("on", "off")):
            self._switch([name, *rest.split()[:_MOST_OPTIONS_ON_A_LINE]])
        elif not _LISTING.fullmatch(name):
            self._notice(f"${name[:40]} is not understood, and is passed over.")
        return ""

    def _set_mark(self, name: str, first: str, rest: str) -> None:
        """Follows $comment, $dollar, $eolCom or $inlineCom, which set the characters that mark such things."""
        if not first or (name == "inlinecom" and not rest):
            raise InputError(f"${name} needs the characters that it sets.")
        if name == "inlinecom":
            self._marks[name] = f"{first} {rest.split()[0]}"
            self._switches.add("inline")
        else:
            self._marks[name] = first
            self._switches.add(name)

    def _switch(self, words: list[str]) -> None:
        """Turns options on and off. One line can hold several, as in `$offListing onEolCom`."""
        for position, word in enumerate(map(str.lower, words)):
            if word in self._marks:
                self._apply(word, " ".join(words[position + 1 :]))
                return
            if word.startswith("on"):
                self._switches.add(word[2:])
            else:
                self._switches.discard(word.removeprefix("off"))

    def _notice(self, text: str) -> None:
        if len(self.notices) < _MOST_NOTICES:
            self.notices.append(f"Line {self._number + 1}: {text}")

    def _condition(self, name: str, rest: str) -> tuple[bool, str]:
        """Returns whether the condition that starts `rest` holds, and the statement after it.

        A directive whose name ends in e, such as $ifE, compares numbers. One that ends in i ignores letter case.
        """
        rest = self._substituted(rest)
        if name.endswith("e"):
            return _numeric_condition(name, rest)
        match = _CONDITION.match(rest)
        if not match or (query := (match["query"] or "").lower()) not in _QUERIES:
            raise InputError(f"The condition of ${name} is not understood.")
        if match["left"] is not None:
            left, right = (match[side].strip("'\"") for side in ("left", "right"))
            if name.endswith("i"):
                left, right = left.lower(), right.lower()
            holds = left == right
            if re.search(r"%\w+\.\w+%", left + right):
                self._notice("This condition depends on how GAMS is run, and its two sides are taken to differ.")
        else:
            holds = bool(match["test"]) or (query.startswith("set") and match["subject"].lower() in self._variables)
            if query.endswith("exist"):
                self._notice(
                    f"No file is opened for an include or a test, so {match['subject'][:60]} is taken to be absent."
                )
        return holds != bool(match["not"]), rest[match.end() :].strip()

    def _substituted(self, line: str) -> str:
        """Returns the line with each %name% replaced by its value. A name that has none stays as it is."""

        def value(match: re.Match[str]) -> str:
            """Returns what replaces one %name%, and refuses once the text has grown past the limit."""
            name = match[1].lower()
            # The parameters user1 to user5 are empty, as in a run with none on the command line.
            unset = "" if re.fullmatch(r"gams\.u(?:ser)?[1-5]", name) else match[0]
            text = self._variables.get(name, unset)
            self._growth += len(text) - len(match[0])
            if self._growth > limits().characters:
                raise LimitError(
                    f"With its variables put in, this passes the limit of {limits().characters:,} characters."
                )
            return text

        if "%" not in line:
            return line
        return re.sub(r"%([\w.]+)%", value, line)

    def _without_comments(self, line: str) -> str:
        """Returns the line with spaces for its comments. An inline comment may go on from the line before."""
        if not self._switches & {"eolcom", "inline"}:
            return line
        opening, closing = self._marks["inlinecom"].split()
        starts = [mark for mark, on in ((opening, "inline"), (self._marks["eolcom"], "eolcom")) if on in self._switches]
        # An apostrophe within a word starts no quoted text.
        pattern = re.compile("|".join([rf"(?<!\w)(?:{QUOTED})", *map(re.escape, starts)]))
        parts, position = [], 0
        while position < len(line):
            if self._is_in_comment:
                found = line.find(closing, position)
                self._is_in_comment = found < 0
                end = len(line) if self._is_in_comment else found + len(closing)
                parts.append(" " * (end - position))
            elif not (match := pattern.search(line, position)):
                end = len(line)
                parts.append(line[position:])
            elif match[0] not in starts:
                end = match.end()
                parts.append(line[position:end])
            else:
                self._is_in_comment = match[0] == opening and "inline" in self._switches
                end = match.end() if self._is_in_comment else len(line)
                parts.append(line[position : match.start()].ljust(end - position))
            position = end
        return "".join(parts)


def _numeric_condition(name: str, rest: str) -> tuple[bool, str]:
    """Returns whether the comparison of numbers that starts `rest` holds, and the statement after it."""
    match = re.match(r"(?i)\s*(not\s+)?\(?([^\s<>=]+?)(?:(==|<>|<=|>=|[<>=])([^\s<>=]+?))?\)?(?:\s+|$)", rest)
    if not match:
        raise InputError(f"The condition of ${name} is not understood.")
    negation, left, relation, right = match.groups()
    compare = getattr(operator, _COMPARISONS[relation or "<>"])
    holds = compare(_evaluated(left), _evaluated(right or "0"))
    return holds != bool(negation), rest[match.end() :]


def _evaluated(text: str) -> Rational:
    """Returns the value of a GAMS expression in numbers."""
    return Expressions(Source(text)).number(0, len(text))
