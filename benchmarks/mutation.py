"""Mutation testing of the trusted core: which small faults in certify/ do its near-miss tests let through?

Cosmic Ray (the extra `mutation`) makes the mutants. Each one of certify/NAME.py meets
tests/relaxation/certify/test_NAME.py, in a forked process, so this needs Linux or macOS. No file is changed.
"""

import argparse
import difflib
import importlib
import importlib.util
import os
import resource
import signal
import sys
from collections.abc import Iterator
from pathlib import Path

import pytest
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.provider import OperatorProvider

from benchmarks.common import header, row

ROOT = Path(__file__).parents[1]
PACKAGE = "explorer.relaxation.certify"
SOURCES, TESTS = ROOT / PACKAGE.replace(".", "/"), ROOT / "tests/relaxation/certify"
FORGERIES, FORGED = TESTS / "test_forgeries.py", ("derivation", "putinar")
"""The test of forged certificates, and the modules whose mutants meet it too."""
ARITHMETIC = ("Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul", "Pow_Mul", "FloorDiv_Mul", "Mod_FloorDiv")
COMPARISONS = ("Lt_LtE", "LtE_Lt", "Gt_GtE", "GtE_Gt", "Lt_Gt", "Gt_Lt", "LtE_GtE", "GtE_LtE", "Eq_NotEq", "NotEq_Eq")
OPERATORS = [
    *(f"ReplaceBinaryOperator_{change}" for change in ARITHMETIC),
    *(f"ReplaceComparisonOperator_{change}" for change in (*COMPARISONS, "Is_IsNot", "IsNot_Is")),
    *("ReplaceUnaryOperator_Delete_USub", "ReplaceUnaryOperator_Delete_Not", "ReplaceAndWithOr", "ReplaceOrWithAnd"),
    *("ReplaceTrueWithFalse", "ReplaceFalseWithTrue", "ReplaceBreakWithContinue", "ReplaceContinueWithBreak"),
    *("AddNot", "NumberReplacer", "ZeroIterationForLoop"),
]
"""The slips that a person could make. Replacing + by << and the like only raises TypeError."""
PLANTED = [
    ("putinar", "weight < 0", "weight < -1e-6"),
    ("remainder", " + _ROUNDOFF * operations * magnitudes", ""),
    ("enclosure", "outwards * math.ceil(", "outwards * math.floor("),
    ("enclosure", " and Combination(bound, products).follows(self._problem)", ""),
    ("points", "not holds_solution(box.equations, box.centre, box.radii)", "False"),
    ("derivation", " or floor > self.level", ""),
    ("derivation", "product.weight >= 0", "True"),
    ("derivation", "floor <= problem.sign * identity.bound", "floor <= abs(identity.bound)"),
    ("derivation", "floor <= problem.sign * identity.bound", "floor <= problem.sign * abs(identity.bound)"),
    ("derivation", "self.constraint, *self.bounds", "self.constraint, *self.bounds[:2]"),
    ("derivation", "for factor in product.factors", "for factor in product.factors[:2]"),
    ("derivation", "product.weight >= 0 for product in self.products", "p.weight >= 0 for p in self.products[:2]"),
    ("derivation", "floor > self.level", "floor > abs(self.level)"),
    ("attainment", "for j in problem.strict", "for j in sorted(problem.strict)[:1]"),
    ("attainment", "for j in problem.strict", "for j in sorted(problem.strict)[-1:]"),
    ("remainder", "abs(program.free) @ abs(free)", "abs(program.free @ free)"),
    ("remainder", "- program.free @ free", "- abs(program.free @ free)"),
    ("remainder", "abs(program.gram) @ (program.repeats * sizes)", "abs(program.gram @ (program.repeats * sizes))"),
]
"""Faults that no operator makes: a tolerance, a dropped term or check, rounding inwards, a lost sign, a short list."""
CPU_SECONDS, MEMORY_BYTES = 4, 4 * 10**9


def planted(module: str, source: str) -> Iterator[str]:
    """Yields the module's source with each of its faults in `PLANTED`."""
    for name, right, wrong in PLANTED:
        if name == module:
            if right not in source:
                sys.exit(f"{name}.py no longer holds {right!r}. Bring PLANTED up to date.")
            yield source.replace(right, wrong)


def mutants(source: str) -> Iterator[str]:
    """Yields the source with one of `OPERATORS` applied, at each place where one applies."""
    provider = OperatorProvider()
    for name in OPERATORS:
        occurrence = 0
        while (mutant := mutate_code(source, provider[name](), occurrence)) is not None:
            occurrence += 1
            yield mutant


def passes(name: str, source: str) -> bool:
    """Whether the module's tests pass when it has this source. A mutant that loops is ended, and so fails."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    try:
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        signal.signal(signal.SIGXCPU, signal.SIG_DFL)
        for descriptor in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        spec = importlib.util.spec_from_file_location(f"{PACKAGE}.{name}", SOURCES / f"{name}.py")
        assert spec is not None
        module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        exec(compile(source, spec.name, "exec"), vars(module))
        tests = [TESTS / f"test_{name}.py"]
        if name in FORGED:
            tests.append(FORGERIES)
        os._exit(run_tests(*tests))
    finally:
        os._exit(1)


def run_tests(*paths: Path) -> int:
    flags = ["-xq", "--tb=no", "--assert=plain", "--noconftest", "-p", "no:cacheprovider", "-o", "addopts="]
    return int(pytest.main([*flags, *map(str, paths)]))


def describe(source: str, mutant: str) -> str:
    """Returns the number of the first line that the mutant changes, and its new text."""
    before, after = source.splitlines(), mutant.splitlines()
    _, start, _, first, last = next(
        op for op in difflib.SequenceMatcher(None, before, after).get_opcodes() if op[0] != "equal"
    )
    return f"{start + 1}: {' '.join(line.strip() for line in after[first:last])}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", help="default: all of certify/")
    parser.add_argument("--planted", action="store_true", help="only the faults in PLANTED, which takes seconds")
    options = parser.parse_args()
    names = options.modules or sorted(path.stem for path in SOURCES.glob("[a-z]*.py"))
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    # What every mutant needs is loaded once, before the forks. Nothing of the core may be among it.
    for library in ("numpy", "scipy.sparse", "highspy", "explorer.relaxation.sdp.program"):
        importlib.import_module(library)
    importlib.import_module("explorer.formats.text.parser").parse("x")
    assert not any(name.startswith(f"{PACKAGE}.") for name in sys.modules)
    counts = {}
    for name in names:
        source = (SOURCES / f"{name}.py").read_text()
        if not passes(name, source):
            sys.exit(f"The tests of {name}.py are missing, or fail without a mutation.")
        made = list(planted(name, source))
        if not options.planted:
            made += mutants(source)
        survivors = 0
        for mutant in made:
            if passes(name, mutant):
                survivors += 1
                print(f"survived: {name}.py:{describe(source, mutant)}", flush=True)
        counts[name] = len(made), survivors
    header("Module", "Mutants", "Survivors")
    for name, (total, survivors) in counts.items():
        row(name, total, survivors)
    row("all", *map(sum, zip(*counts.values(), strict=True)))


if __name__ == "__main__":
    main()
