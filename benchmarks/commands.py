"""What a user of `tsp-explorer solve` waits for: the whole process, beside the solve alone with warm imports.

The code was tuned on all three problems. Each time is the least of three runs.
"""

from dataclasses import replace
from pathlib import Path

from benchmarks.common import Case, arguments, command_seconds, header, model, published, row
from benchmarks.suite import quickest_timing
from explorer.formats.examples import examples
from explorer.formats.files import read_text
from explorer.relaxation.studies.closing.products import bound_products, constraint_line


def grid_with_products(models: Path | None) -> list[Case]:
    """Returns the 14-bus power grid, with (x − low)(high − x) ≥ 0 added for each variable that has both bounds.

    The list is empty without the folder of models.
    """
    found = []
    for case in model(models, "pglib_opf_case14_ieee.json"):
        problem = read_text(case.text)
        lines = [case.text.rstrip(), *(constraint_line(g, problem.variables) for g in bound_products(problem))]
        found.append(replace(case, name="The 14-bus grid, both, with products of bounds", text="\n".join(lines)))
    return found


def main() -> None:
    options = arguments(__doc__).parse_args()
    opening = Case("The opening example, until stable", examples()["opening"].text, max_k=None)
    header("Problem", "Bound", "First bound, s", "Final answer, s", "Whole command, s")
    for case in [opening, *published(options.data, "G1", "reduced"), *grid_with_products(options.models)]:
        if options.only in case.name:
            timing = quickest_timing(case)
            row(case.name, timing.bound, *timing.cells, f"{command_seconds(case):.2f}")


if __name__ == "__main__":
    main()
