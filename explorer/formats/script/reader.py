"""Reads a script up to its first call that solves something. docs/scripts-and-files.md lists what is understood.

That call ends the interpreter's work by raising Finished, which carries the problem. A thing is any value of a script.
"""

import re
from dataclasses import replace
from typing import NoReturn

from explorer.algebra.errors import InputError, LimitError, Place
from explorer.algebra.origin import FinalCall
from explorer.algebra.problem import Problem
from explorer.formats.script.interpreter import Function, Interpreter
from explorer.formats.script.julia_packages import JuliaPackages
from explorer.formats.script.matlab_toolboxes import MatlabToolboxes
from explorer.formats.script.models import Finished, Model, is_variable
from explorer.formats.script.syntax import Layout
from explorer.formats.script.tssos import with_joining
from explorer.formats.script.values import Conditions, Thing, Unknown, has_variable, scalar
from explorer.formats.script.wolfram import Wolfram
from explorer.formats.text.lexer import Source
from explorer.formats.text.notes import listed

READERS = {reader.LANGUAGE: reader for reader in (JuliaPackages, MatlabToolboxes, Wolfram)}
_WISHES = {
    "order": "relaxation order {}",
    "extension": "the {} extension",
    "basis": "the {} basis",
    "max_k": "sparse orders up to {}",
    "sparsity": "correlative sparsity",
    "first_order": "first-order blocks",
    "clique_orders": "an order for each clique",
    "join": "variables joined by {}",
    "cliques": "a clique for each constraint of a lower degree",
    "multilinear": "multilinear monomials",
}
"""How a notice names each option that a script can ask for."""


def read_script(text: str, code: str, language: str) -> Problem:
    """Returns the problem that the script solves first. `code` is the text with its comments blanked."""
    script, statement = READERS[language](Source(text)), []
    try:
        for statement in Layout(script.source, language).statements():
            script.follow(statement)
        _solve_without_call(script)
    except Finished as finished:
        return _with_rest(finished.args[0], script, code, statement)
    except RecursionError:
        raise LimitError("The script nests deeper than the limit. Try expanding the inner parts.") from None


def _matters(script: Interpreter, thing: Thing) -> bool:
    """Whether an unused value could be part of a problem: a constraint, a polynomial, or what was not computed.

    A bare variable or a number could not.
    """
    script.algebra.spend(1)
    if isinstance(items := getattr(thing, "items", thing), list | tuple):
        return any(_matters(script, item) for item in items)
    return isinstance(thing, Conditions | Unknown) or (has_variable(thing) and not is_variable(thing))


def _solve_without_call(script: Interpreter) -> NoReturn:
    """Raises Finished with the problem of a script that has no solving call, or InputError if that is unclear.

    The problem is the script's one model. Without a model, it is to minimize the one polynomial that nothing else uses.
    """
    models = [thing for thing in script.globals.values() if isinstance(thing, Model) and (thing.goal or thing.rows)]
    if len(models) == 1:
        script.modeller.solve(models[0], models[0].decisions)
    for name, thing in list(script.unused.items()):
        if isinstance(thing, Unknown):
            raise thing.error
        if type(thing) is Function:
            # f(x, y) = … stands for its value at the declared variables x and y.
            arguments = [script.globals.get(parameter.name) for parameter in thing.parameters]
            if all(map(is_variable, arguments)):
                script.unused[name] = thing(*arguments)
    unused = [name for name, thing in script.unused.items() if _matters(script, thing)]
    if models or len(unused) != 1 or not has_variable(objective := script.unused[unused[0]]):
        reason = f"This {script.LANGUAGE} script has no call that says what to solve, such as {script.SOLVING[0]}(…)"
        if unused:
            reason += f", so the roles of {listed(unused)} are unknown"
        raise InputError(f"{reason}.")
    script.modeller.notices.append(f"The script has no call that solves anything, so {unused[0]} is minimized.")
    script.modeller.solve(Model(("min", scalar(objective))))


def _with_rest(problem: Problem, script: Interpreter, code: str, statement: list[Thing]) -> Problem:
    """Returns the problem with notices of the options that its call asks for, and of further problems in the script.

    `statement` has the tokens of the statement with the call. The code after it is only searched for more solving
    calls. Each call of TSSOS.jl that goes on to a higher sparse order adds one to `max_k`.
    """
    steps, notices = 0, []
    if "for" in statement[:2] or statement[0] in ("Do", "Table"):
        notices.append("The script solves in a loop. Only its first problem is read.")
    higher, solving = r"\w{1,40}_higher!\(|(?:cs_)?tssos\(data\w*[,;)]", "|".join(script.SOLVING)
    for match in re.compile(rf"\b(?:({higher})|(?:{solving}) ?[(\[])").finditer(code, statement[-1].end_pos):
        if not match[1]:
            line = Place.at(code, match.start()).line
            notices.append(f"The script solves again from line {line} on. Only its first problem is read.")
            break
        steps += 1
    call = problem.call
    if call and steps:
        call = replace(call, max_k=steps + 1)
    if call is None or not (call.options or call.unmatched):
        return replace(problem, call=None, notices=(*problem.notices, *notices))
    if any(value < 1 for value in (call.order, call.max_k) if value is not None):
        raise InputError(f"The script's {call.name} asks for a relaxation order or a sparse order below 1.")
    call = with_joining(call, problem)
    call = replace(call, notice=_describe(call))
    return replace(problem, call=call, notices=(call.notice, *problem.notices, *notices))


def _describe(call: FinalCall) -> str:
    """Returns the notice that says what the call asks for, and what of it no option here gives."""
    wishes = [_WISHES[name].format(value).replace("newton", "Newton") for name, value in call.options.items()]
    sentences = []
    if wishes:
        sentences.append(f"The script's {call.name} asks for {listed(wishes, most=len(wishes))}.")
    if call.unmatched:
        sentences.append(f"No option here matches {listed(list(call.unmatched), most=len(call.unmatched))}.")
    return " ".join(sentences)
