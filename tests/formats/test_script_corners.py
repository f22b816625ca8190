"""The corners of each language, as listed in corners/. Each script is read as its language would, or is refused."""

import re
from pathlib import Path

import pytest

from explorer.algebra.errors import InputError
from explorer.formats.files import read_text
from explorer.formats.text.parser import parse

FRAMES = {
    "julia": (r"tssos\(", "@polyvar x[1:3] y z\n{}\ntssos(f, [x; y; z])"),
    "matlab": (
        r"(optimize|solvesos|msdp|findbound|sossolve)\(",
        "x = sdpvar(3, 1); sdpvar y z; F = [];\n{}\noptimize(F, f)",
    ),
    "wolfram": (r"(imize|imum)\[", "{}\nMinimize[f, {{x, y, z}}]"),
}
JUMP = "m = Model(); @variable(m, x[1:3])\n{}\noptimize!(m)"


def corners(language):
    """Each script, the problem that it solves or None, and whether it is refused."""
    call, frame = FRAMES[language]
    for line in (Path(__file__).parent / "corners" / f"{language}.txt").read_text("utf-8").splitlines():
        if line and not line.startswith("#"):
            body, _, plain = line.replace("⏎", "\n").rpartition(" => ")
            if body.startswith("M "):
                script = JUMP.format(body[2:])
            else:
                script = body if re.search(call, body) else frame.format(body)
            yield script, None if plain == "none" else plain.removeprefix("? "), plain == "none" or plain[0] == "?"


def meaning(problem):
    equalities = {frozenset([h, -h]) for h in problem.equalities}
    strict = {problem.inequalities[i] for i in problem.strict}
    return problem.variables, problem.sense, problem.objective, set(problem.inequalities), equalities, strict


def reading(script):
    try:
        return meaning(read_text(script))
    except InputError as error:
        assert error.line, script
        return None


@pytest.mark.parametrize("language", FRAMES)
def test_each_corner_is_read_right_or_refused_at_a_place(language):
    listed = list(corners(language))
    wrong = [s for s, plain, is_refused in listed if reading(s) != (None if is_refused else meaning(parse(plain)))]
    assert len(listed) > 100
    assert not wrong
