"""Derives random scripts from the three grammars, and compares our readings with Julia, Octave and Mathics.

A script that we read must run there, and give its objective the same value at POINT.
"""

import argparse
import json
import math
import random
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from explorer.algebra.errors import InputError
from explorer.formats.files import read_text
from explorer.formats.script.reader import READERS
from explorer.formats.script.syntax import grammar
from explorer.formats.text.lexer import Source
from tests.formats.test_script_corners import FRAMES, corners

POINT = {"x1": "13/8", "x2": "-19/16", "x3": "23/32", "x": "13/8", "y": "29/16", "z": "-11/8"}
NUMBERS = ["0", "1", "1", "2", "2", "3", "4", "2.", "0.5", ".25"]
SYMBOLIC = {"sym", "expand", "simplify", "degree", "maxdegree", "Variables", "variables"}
"""Functions that are left out: they need symbolic variables, or their results have no promised order."""
OBSERVED = "\nf = 2"
"""How the lines that observe a script's names begin. A report of a difference leaves them out."""
TOLERANCE = 1e-9
MOST_STATEMENTS = 3
ATTEMPTS_FOR_A_STATEMENT = 30


@dataclass(frozen=True)
class Dialect:
    """What is needed to write random scripts in one language. Each script starts with the `prelude`."""

    language: str
    prelude: str
    names: list[str]
    targets: list[str]
    """What may be assigned."""
    observer: str
    """A template for the line that adds the shape and the entries of one name to the objective."""
    right_side: str
    """The rule of the grammar for what is assigned."""
    line_break: str = "\n"
    whole_statement: str = "statement"


MATLAB = Dialect(
    "MATLAB",
    "a = 2; i = 1; v = [3 1 2]; A = [1 2; 3 5]; c = {y, [2 1]}; g = @(t) t.^2 - a; r = 1; f = 0;",
    ["a", "i", "v", "A", "c", "g", "r", "x", "y", "z", "end"],
    ["r", "r", "r", "a", "v(2)", "v(end+2)", "v(v)", "A(1, :)", "A(3, 3)", "A(:, end)", "A(:)"],
    "f = 2*f + (1:numel({0}))*{0}(:) + size({0}, 1)*y^3 + size({0}, 2)*z^3;",
    "expression",
    " ...\n",
)
WOLFRAM = Dialect(
    "Wolfram",
    "a = 2; v = {3, x, 2}; A = {{1, y}, {3, 5}}; g[t_] := t^2 - a; r = 1; f = 0;",
    ["a", "v", "A", "r", "x", "y", "z", "{i, 2}", "{i, 0, a}", "i"],
    ["r", "r", "r", "a", "v[[2]]", "A[[2, 1]]"],
    "f = 2 f + Flatten[{{{0}}}].Range[Length[Flatten[{{{0}}}]]]",
    "statement",
)
JULIA = Dialect(
    "Julia",
    "a = 2; i = 1; v = Any[3, 1, 2]; A = Any[1 2; 3 5]; g(t) = t .^ 2 .- a; r = [1, 2]; f = 0",
    ["a", "i", "v", "A", "r", "x", "y", "z", "end", "I"],
    ["r", "r", "r", "a", "v[2]", "v[end]", "r[1]", "A[1, :]", "A[2, 1]", "a, r", "@views r"],
    "f = 2f + sum(k*e for (k, e) in enumerate(vcat({0}))) + size(vcat({0}), 1)*y^3 + size(vcat({0}), 2)*z^3",
    "expression",
    whole_statement="assignment",
)
SELDOM = {"string", "colon", "jump", "opaque", "field", "parametric", "typed", "function", "declaration", "tuple"}
"""The rules of Julia's grammar that give no number. If they were as likely as others, few statements would be read."""
JULIA_DRIVER = """
import REPL
for k in 0:{last}
    scope = Module()
    value = try
        redirect_stdio(stdout = devnull, stderr = devnull) do
            include_string(scope, "using LinearAlgebra; x = [{x1}, {x2}, {x3}]; y = {y}; z = {z}")
            include_string(REPL.softscope, scope, read("s$k.jl", String))
            Float64(first(Core.eval(scope, :f)))
        end
    catch
        NaN
    end
    println(value)
end
"""
OCTAVE = """1;
function f = objective(path)
  x = [{x1}; {x2}; {x3}]; y = {y}; z = {z};
  evalc("source(path)");
end
for k = 0:{last}
  try
    printf("%.17g\\n", objective(sprintf("s%d.m", k))(:).'(1));
  catch
    printf("nan\\n");
  end
end
"""
MATHICS = """
import json, signal, sys
from mathics.core.load_builtin import import_and_load_builtins
from mathics.core.parser import MathicsMultiLineFeeder, parse
from mathics.session import MathicsSession

def stop(*_):
    raise TimeoutError

import_and_load_builtins()
session = MathicsSession()
signal.signal(signal.SIGALRM, stop)
for script in json.load(open("scripts.json")):
    try:
        signal.alarm(60)
        session.definitions.reset_user_definitions()
        feeder = MathicsMultiLineFeeder(script + "\\n", "")
        while not feeder.empty():
            if (statement := parse(session.definitions, feeder)) is not None:
                statement.evaluate(session.evaluation)
        value = float(session.evaluate(sys.argv[1]).to_python())
    except (AssertionError, AttributeError):
        value = "crash"
    except Exception:
        value = "nan"
    print("value", value, flush=True)
"""


class Deriver:
    """Expands a grammar's rules at random, and puts spaces and line ends between the tokens at random."""

    def __init__(self, dialect: Dialect, rng: random.Random) -> None:
        self._dialect, self._rng = dialect, rng
        lark = grammar(dialect.language)
        self._rules: dict[str, list[Any]] = defaultdict(list)
        for rule in lark.rules:
            self._rules[rule.origin.name].append(rule)
        self._words = {terminal.name: [terminal.pattern.value] for terminal in lark.terminals}
        self._words |= {"NAME": dialect.names, "NUMBER": NUMBERS, "STRING": ["1"], "PATTERN": ["1"], "GAP": [" "]}
        self._words |= {"TIMES": [""], "OTHERWISE": [" : "], "MACRO_END": [""], "IMPORT": ["1"]}
        self._words |= {"MACRO": ["@views", "@time", "@show", "@inbounds"]}
        reader: Any = READERS[dialect.language](Source(""))
        known = set(reader.library)
        if dialect is WOLFRAM:
            known |= set(reader.tools)
        functions = sorted(known - {*reader.SOLVING, "Clear", "ClearAll"} - SYMBOLIC)
        self._heads = [*functions, *dialect.names[:5] * 3, "g", "g"]

    def statement(self) -> str:
        """Returns a random statement, which is mostly an assignment."""
        target = self._rng.choice(self._dialect.targets)
        words = [target, "=", *self._expand(self._dialect.right_side, self._rng.randint(2, 7))]
        if self._rng.random() < 0.15:
            words = list(self._expand(self._dialect.whole_statement, 8, is_forced=True))
        spaces = ["", " ", " ", self._dialect.line_break]
        return "".join(word + self._rng.choices(spaces, [60, 20, 20, 2])[0] for word in words)

    def _grows(self, name: str, size: int) -> bool:
        """Decides at random whether the symbol takes one of its longer rules. `size` is the depth that is left."""
        # Julia's empty array has no type of entry, so that little can be computed with it.
        if name == "brackets":
            return True
        chance = 0.12
        if name in ("sum", "product", "postfix", "atom", "row"):
            chance = 0.4
        return size > 0 and self._rng.random() < chance

    def _weight(self, rule: Any) -> float:
        if self._dialect is JULIA and rule.alias in SELDOM:
            return 0.05
        return 1

    def _expand(self, name: str, size: int, is_forced: bool = False) -> Iterator[str]:
        """Yields the tokens of a random expansion of the grammar's symbol. If `is_forced`, it takes a longer rule."""
        rules = self._rules[name]
        shortest = min(len(rule.expansion) for rule in rules)
        grows = is_forced or self._grows(name, size)
        candidates = [rule for rule in rules if (len(rule.expansion) > shortest) == grows] or rules
        (rule,) = self._rng.choices(candidates, list(map(self._weight, candidates)))
        if grows:
            size -= 2
        for position, symbol in enumerate(rule.expansion):
            if position == 0 and rule.alias == "assign":
                yield self._rng.choice(self._dialect.targets)
            elif position == 0 and rule.alias in ("call", "mapped"):
                yield self._rng.choice(self._heads)
            elif symbol.is_term:
                word = self._rng.choice(self._words[symbol.name])
                is_keyword = word.isalpha() and symbol.name != "NAME"
                if is_keyword:
                    word = f" {word} "
                yield word
            else:
                yield from self._expand(symbol.name, size)


def our_value(dialect: Dialect, body: str) -> float | None:
    """Returns the objective's value at POINT as we read the script, or None if we refuse it or cannot evaluate it."""
    try:
        problem = read_text(FRAMES[dialect.language.lower()][1].format(body))
    except InputError:
        return None
    if problem.constraints or not set(problem.variables) <= set(POINT):
        return None
    return float(problem.objective.at([Fraction(POINT[name]) for name in problem.variables]))


def derived(dialect: Dialect, count: int, rng: random.Random) -> tuple[list[str], int]:
    """Returns `count` scripts that we read, grown a statement at a time, and the number refused on the way."""
    deriver, refused = Deriver(dialect, rng), 0
    found: dict[str, None] = {}
    while len(found) < count:
        lines = [dialect.prelude]
        for _ in range(ATTEMPTS_FOR_A_STATEMENT):
            statement = deriver.statement()
            body = "\n".join([*lines, statement, *map(dialect.observer.format, "ravA")])
            # Octave, unlike MATLAB, takes ++ and -- for increments.
            if len(statement.replace(" ", "")) < 8 or "++" in statement or "--" in statement:
                continue
            if our_value(dialect, body) is None:
                refused += 1
                continue
            lines.append(statement)
            found[body] = None
            if len(lines) > MOST_STATEMENTS or len(found) == count:
                break
    return list(found), refused


def run_julia(program: str, bodies: list[str], folder: Path) -> list[float | None]:
    """Returns Julia's value for each script, or NaN where it fails. Each runs in its own module, as at the prompt."""
    for number, body in enumerate(bodies):
        (folder / f"s{number}.jl").write_text(f"{body}\n", "utf-8")
    (folder / "driver.jl").write_text(JULIA_DRIVER.format(last=len(bodies) - 1, **POINT))
    command = [program, "--startup-file=no", "--compile=min", "--optimize=0", "driver.jl"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    return [float(value) for value in done.stdout.split()]


def run_octave(program: str, bodies: list[str], folder: Path) -> list[float | None]:
    """Returns Octave's value for each script, or NaN where it fails."""
    for number, body in enumerate(bodies):
        (folder / f"s{number}.m").write_text(f"F = [];\n{body}\n")
    (folder / "driver.m").write_text(OCTAVE.format(last=len(bodies) - 1, **POINT))
    done = subprocess.run(
        [program, "--norc", "--quiet", "driver.m"], cwd=folder, capture_output=True, text=True, check=True
    )
    return [float(value) for value in done.stdout.split()]


def run_mathics(python: str, bodies: list[str], folder: Path) -> list[float | None]:
    """Returns Mathics's value for each script, or NaN where it fails.

    The value is None where Mathics itself crashes, as version 10 does on some assignments to A[[2, 1]].
    """
    (folder / "scripts.json").write_text(json.dumps(bodies))
    # Mathics keeps the i of 0. i, which is no variable of ours.
    query = "Clear[i]; N[f /. {{x -> {x}, y -> {y}, z -> {z}, i -> 1}}]".format(**POINT)
    done = subprocess.run([python, "-c", MATHICS, query], cwd=folder, capture_output=True, text=True, check=True)
    return [_mathics_value(line.split()[1]) for line in done.stdout.splitlines() if line.startswith("value ")]


def _mathics_value(text: str) -> float | None:
    if text == "crash":
        return None
    return float(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--julia", help="the program julia")
    parser.add_argument("--octave", help="the program octave-cli")
    parser.add_argument("--mathics-python", help="a Python that has Mathics3")
    parser.add_argument("--scripts", type=int, default=500, help="derived ones that we read, for each language")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for dialect, run, program in (
        (JULIA, run_julia, arguments.julia),
        (MATLAB, run_octave, arguments.octave),
        (WOLFRAM, run_mathics, arguments.mathics_python),
    ):
        if not program:
            continue
        bodies, refused = derived(dialect, arguments.scripts, random.Random(arguments.seed))
        before, _, after = FRAMES[dialect.language.lower()][1].format("\0").partition("\0")
        framed = [script for script, _, _ in corners(dialect.language.lower()) if script.endswith(after)]
        listed = [script.removeprefix(before).removesuffix(after) for script in framed]
        bodies += [body for body in listed if our_value(dialect, body) is not None]
        with tempfile.TemporaryDirectory() as folder:
            values = run(program, bodies, Path(folder))
        outcomes = {"agree": 0, "differ": 0, "fail there": 0, "crash the other interpreter": 0}
        for body, theirs in zip(bodies, values, strict=True):
            if theirs is None:
                outcomes["crash the other interpreter"] += 1
                continue
            ours = our_value(dialect, body) or 0.0
            if math.isclose(ours, theirs, rel_tol=TOLERANCE, abs_tol=TOLERANCE):
                outcomes["agree"] += 1
                continue
            outcome = "fail there" if math.isnan(theirs) else "differ"
            outcomes[outcome] += 1
            print(f"ours {ours}, theirs {theirs}: {body.removeprefix(dialect.prelude).partition(OBSERVED)[0]!r}")
        print(f"{dialect.language}: {refused} refused, {len(bodies)} read, of which {outcomes}", flush=True)


if __name__ == "__main__":
    main()
