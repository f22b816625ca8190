"""Reads a script up to its first call that solves something. docs/scripts-and-files.md lists what is understood."""

import re
from dataclasses import replace

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.problem import Problem
from explorer.formats.script.interpreter import Interpreter
from explorer.formats.script.julia import Julia
from explorer.formats.script.lexer import Language, Word, words
from explorer.formats.script.matlab import Matlab
from explorer.formats.script.models import Finished, described
from explorer.formats.script.syntax import Parser
from explorer.formats.script.values import Array, Conditions, Unknown, flattened, single
from explorer.formats.script.wolfram import Wolfram
from explorer.formats.text.lexer import Source
from explorer.formats.text.notes import listed

_TOOLS: dict[Language, type[Julia | Matlab | Wolfram]] = {"Julia": Julia, "MATLAB": Matlab, "Wolfram": Wolfram}
_CALLS: dict[Language, re.Pattern[str]] = {
    "Julia": re.compile(
        r"\b(?:\w{0,20}tssos\w{0,20}|block[uc]pop_first|optimize!)\(|@(?:NL)?(?:objective|constraint)\b"
    ),
    "MATLAB": re.compile(rf"\b(?:{'|'.join(Matlab.SOLVING)}) ?\("),
    "Wolfram": re.compile(rf"\b(?:{'|'.join(Wolfram.SOLVING)}) ?\["),
}
_DECLARATIONS: dict[Language, re.Pattern[str]] = {
    "Julia": re.compile(r"@(?:\w{0,20}polyvar|variable)\b"),
    "MATLAB": re.compile(r"\b(?:sdpvar|binvar|intvar|mpol|syms|pvar)\b"),
}
_VECTORS = re.compile(
    r"(?m)@polyvar(?:[ (][^\n]{0,200}?)?\b(\w+)\[|\b(\w++) *= *sdpvar\((?!1[, ]*1?\))[^)]|^ *mpol +(\w+) +(?:[2-9]|1\d)"
)


def language_of(text: str) -> tuple[Language | None, bool]:
    """The language that a declaration or a solving call points to, and whether there is such a call."""
    code = re.sub(r"(?m)(?:^[ \t]*[#%]|# ).*", "", text)
    called = [language for language, pattern in _CALLS.items() if pattern.search(code)]
    declared = [language for language, pattern in _DECLARATIONS.items() if pattern.search(code)]
    return next(iter(declared + called), None), bool(called)


def vector_names(text: str) -> set[str]:
    return {"".join(groups) for groups in _VECTORS.findall(text)}


def read_script(text: str, language: Language) -> Problem:
    source = Source(text)
    found = words(text, language)
    parser, script = Parser(source, found, language), Interpreter(source, language)
    tool = _TOOLS[language](script)
    script.forms |= tool.forms()
    script.solving = tool.SOLVING
    try:
        for statement in parser.statements(*["end"] * (language == "MATLAB")):
            script.run_outermost(statement)
        if isinstance(tool, Julia) and tool.model:
            tool.solve(tool.model)
        return _without_call(tool)
    except Finished as finished:
        return _with_rest(finished.problem, text, found[parser.position :], tool.SOLVING)
    except RecursionError:
        raise LimitError("The script nests deeper than the limit. Try expanding the inner parts.") from None


def _without_call(tool: Julia | Matlab | Wolfram) -> Problem:
    """The last polynomial is minimized, provided that everything else went into it."""
    script = tool.script
    if script.passed_over:
        raise script.passed_over[-1]

    def matters(thing: object) -> bool:
        if isinstance(thing, Array):
            return any(
                map(
                    matters, flattened(Array([x for x in thing.items if not isinstance(x, Unknown)]), script.arithmetic)
                )
            )
        is_variable = isinstance(thing, dict) and [(len(m), c) for m, c in thing.items()] == [(1, 1)]
        return isinstance(thing, Conditions) or (isinstance(thing, dict) and any(thing) and not is_variable)

    unused = [name for name, thing in script.scope.items() if name not in script.read and matters(thing)]
    if len(unused) != 1 or not isinstance(objective := single(script.scope[unused[0]]), dict):
        raise InputError(
            f"This {script.language} script has no call that says what to solve, such as {tool.SOLVING[0]}(…)"
            + (f", so the roles of {listed(unused)} are unknown." if unused else ".")
        )
    tool.notices.append(f"The script has no call that solves anything, so {unused[0]} is minimized.")
    return tool.problem(("min", objective), Conditions(), None)


def _with_rest(problem: Problem, text: str, rest: list[Word], solving: tuple[str, ...]) -> Problem:
    """What follows the call is not read, but for calls that go on to higher sparse orders."""
    steps = 0
    others: list[Word] = []
    for word, bracket, first, after in zip(rest, rest[1:], rest[2:], rest[3:], strict=False):
        if word.kind == "NAME" and bracket.kind in ("(", "["):
            is_continued = "tssos" in word.text and first.text.startswith("data") and after.kind in (",", ";", ")")
            if word.text.endswith("_higher!") or is_continued:
                steps += not others
            elif word.text in solving:
                others.append(word)
    notices = list(problem.notices)
    if others:
        line = Place.at(text, others[0].offset).line
        notices.append(f"The script solves again from line {line} on. Only its first problem is read.")
    call = problem.call
    if call and any(value < 1 for value in (call.order, call.max_k) if value is not None):
        raise InputError(f"The script's {call.name} asks for a relaxation order or a sparse order below 1.")
    if call:
        call = described(replace(call, max_k=steps + 1) if steps else call)
    if call and call.notice:
        return replace(problem, call=call, notices=(call.notice, *notices))
    return replace(problem, call=None, notices=tuple(notices))
