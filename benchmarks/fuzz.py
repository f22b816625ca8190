"""Mutates samples of each format. Every result must be a clean refusal, or a problem that prints and reads back."""

import argparse
import random
import re
import time
from collections import Counter
from traceback import extract_tb
from typing import Any

from explorer.algebra.errors import InputError
from explorer.algebra.polynomial import Polynomial
from explorer.algebra.printing import problem_text
from explorer.algebra.problem import Problem
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.files import decode, read_bytes, read_text
from explorer.formats.rewriting.draft import drafts
from explorer.formats.rewriting.dropping import dropped_text
from explorer.formats.rewriting.sums import name_sums, split_sums
from explorer.formats.text.parser import parse
from explorer.formats.text.typeset import typeset
from explorer.formats.transcript import transcript
from tests.formats import test_data_lists, test_gams, test_notation, test_scripts, test_sources, test_words
from tests.formats.test_formats import GAMS, poema


def cases(test: Any) -> list[str]:
    """Returns the first argument of each case of a parametrized test."""
    return [case[0] for case in test.pytestmark[0].args[1]]


SAMPLES = {
    "a.txt": [
        *(example.text for example in examples().values()),
        FAMILIES["broyden-banded"].text(3, "cube"),
        r"n = 3; $\min_{x} \sum_{i=1}^{n} x_i^2 - \frac{1}{2} x_{1} \cdot \alpha \text{ s.t. } x₁² ≤ 1, x(2) == ½$",
        "@polyvar x y\nf(x,y) = x.^2 + 3xy; % note\nmax f(x,y) st sum([y**i for i in range(3)]) > 1e-3",
    ],
    "notation.txt": [
        *cases(test_notation.test_notation),
        *cases(test_sources.test_words_and_subscripts),
        *cases(test_sources.test_the_parts_are_as_typed_and_make_up_the_problem),
        *cases(test_notation.test_an_ambiguous_text_keeps_its_reading_and_offers_the_other),
    ],
    "lists.txt": [
        *cases(test_data_lists.test_a_list_reads_as_if_it_were_written_out),
        *cases(test_words.test_ordinary_input),
    ],
    "script.txt": cases(test_scripts.test_a_script_is_read_as_its_problem),
    "a.gms": [
        GAMS,
        *map(test_gams.model, cases(test_gams.test_statements_before_the_solve)),
        *(test_gams.model(solve=solve) for solve in cases(test_gams.test_the_solve_decides_the_model)),
    ],
    "a.json": [poema(), poema(nvar=None, variables=None, vartypes=["real", "binary"])],
}
EXTRAS = [*"()[]{}^*/+-=<>,;:.\n\\_$#%\"'0 é²₂\0٣", "1e308", "99999999999", "null", "true", "-1", "[]", "for", "s.t."]
"""The pieces that a mutation may insert, besides those of other samples."""
_MOST_PRINTED = 3
"""How many inputs are printed for each kind of fault."""


def mutated(rng: random.Random, samples: list[str]) -> bytes:
    """Returns a random sample with a few tokens changed, in a random encoding, and now and then cut short."""
    pieces, others = (re.findall(r"\w+|\s+|.", rng.choice(samples)) for _ in range(2))
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(pieces) + 1)
        pieces[at : at + rng.choice([0, 1, 1, 3])] = rng.choice([[], [rng.choice(EXTRAS)], [rng.choice(others)]])
    data = "".join(pieces).encode(rng.choice(["utf-8"] * 8 + ["utf-16", "cp1252"]), errors="replace")
    if rng.random() < 0.05:
        return data[: rng.randrange(len(data) + 1)]
    return data


def check_sources(text: str, problem: Problem, rng: random.Random) -> None:
    """Asserts that the summands make up the objective, and that a random summand or constraint can be rewritten."""
    assert Polynomial.collect(term for part in problem.sources for term in part.terms.items()) == problem.objective
    assert parse(transcript(problem)) == problem, "its transcript reads differently"
    sources = rng.sample(range(len(problem.sources)), min(1, len(problem.sources)))
    assert read_text(dropped_text(text, problem, sources)) == problem.without(sources), "something else was dropped"
    for draft, parts in drafts(text, problem, sources):
        name_sums(draft, parts)
        split_sums(draft, parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120, help="of CPU time, for each format")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    seconds, rng = arguments.seconds, random.Random(arguments.seed)
    for name, samples in SAMPLES.items():
        outcomes: Counter[str] = Counter()
        deadline, slowest = time.process_time() + seconds, 0.0
        while (start := time.process_time()) < deadline:
            data, problem = mutated(rng, samples), None
            try:
                problem = read_bytes(data, name)
                slowest = max(slowest, time.process_time() - start)
                typeset(problem)
                assert parse(problem_text(problem)) == problem, "reads back differently"
                check_sources(decode(data)[0], problem, rng)
                outcome = "read"
            except Exception as error:
                if isinstance(error, InputError) and problem is None:
                    slowest = max(slowest, time.process_time() - start)
                    outcome = "refused"
                else:
                    outcome = f"FAULT {type(error).__name__} in {extract_tb(error.__traceback__)[-1].name}"
                    if outcomes[outcome] < _MOST_PRINTED:
                        print(repr(error), data)
            outcomes[outcome] += 1
        print(f"{name}: {dict(outcomes)}, slowest {slowest:.2f} s", flush=True)


if __name__ == "__main__":
    main()
