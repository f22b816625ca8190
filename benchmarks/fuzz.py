"""Mutates samples of each format. Every result must be a clean refusal, or a problem that prints and reads back."""

import argparse
import random
import re
import time
from collections import Counter

from explorer.algebra.errors import InputError
from explorer.algebra.printing import polynomial_latex, problem_text
from explorer.formats.examples import FAMILIES, examples
from explorer.formats.files import read_bytes
from explorer.formats.text.parser import parse
from tests.formats.test_formats import GAMS, poema

SAMPLES = {
    "a.txt": [
        *(example.text for example in examples().values()),
        FAMILIES["broyden-banded"].text(3, "cube"),
        r"n = 3; $\min_{x} \sum_{i=1}^{n} x_i^2 - \frac{1}{2} x_{1} \cdot \alpha \text{ s.t. } x₁² ≤ 1, x(2) == ½$",
        "@polyvar x y\nf(x,y) = x.^2 + 3xy; % note\nmax f(x,y) st sum([y**i for i in range(3)]) > 1e-3",
    ],
    "a.gms": [GAMS],
    "a.json": [poema()],
}
EXTRAS = [*"()[]{}^*/+-=<>,;:.\n\\_$#%\"'0 é²₂\0٣", "1e308", "99999999999", "null", "true", "-1", "[]", "for", "s.t."]


def mutated(rng: random.Random, samples: list[str]) -> bytes:
    pieces, others = (re.findall(r"\w+|\s+|.", rng.choice(samples)) for _ in range(2))
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(pieces) + 1)
        pieces[at : at + rng.choice([0, 1, 1, 3])] = rng.choice([[], [rng.choice(EXTRAS)], [rng.choice(others)]])
    data = "".join(pieces).encode(rng.choice(["utf-8"] * 8 + ["utf-16", "cp1252"]), errors="replace")
    return data[: rng.randrange(len(data) + 1)] if rng.random() < 0.05 else data


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120, help="for each format")
    seconds, rng = parser.parse_args().seconds, random.Random(0)
    for name, samples in SAMPLES.items():
        outcomes: Counter[str] = Counter()
        deadline, slowest = time.monotonic() + seconds, 0.0
        while (start := time.monotonic()) < deadline:
            data, problem = mutated(rng, samples), None
            try:
                problem = read_bytes(data, name)
                slowest = max(slowest, time.monotonic() - start)
                polynomial_latex(problem.objective, problem.variables)
                assert parse(problem_text(problem)) == problem, "reads back differently"
                outcome = "read"
            except Exception as error:
                is_refusal = isinstance(error, InputError) and problem is None
                slowest = max(slowest, time.monotonic() - start) if is_refusal else slowest
                outcome = "refused" if is_refusal else f"FAULT {type(error).__name__}"
                if not is_refusal and outcomes[outcome] < 3:
                    print(repr(error), data)
            outcomes[outcome] += 1
        print(f"{name}: {dict(outcomes)}, slowest {slowest:.2f} s", flush=True)


if __name__ == "__main__":
    main()
