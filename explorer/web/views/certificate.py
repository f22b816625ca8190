"""The certificate on the Bounds page: the squares, the blocks, the checks, and the exact proof."""

import json

import streamlit as st

from explorer.algebra.printing import counted, monomial_label, subscript
from explorer.algebra.problem import Problem
from explorer.figures.charts.basic import eigenvalue_text, heatmap
from explorer.figures.identity import identity_latex
from explorer.figures.latex import certificate_latex
from explorer.relaxation.results.bound import Bound
from explorer.relaxation.results.certificate import Certificate
from explorer.relaxation.results.findings import relaxation_label
from explorer.relaxation.results.report import BoundsReport
from explorer.relaxation.results.wording import box_text, inequality_text, theorem_text
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.closing import for_problem_as_typed
from explorer.web.state.session import state
from explorer.web.state.solving import PROVE
from explorer.web.views.elements import chart, say
from explorer.web.views.explained import explain_terms, explained_table
from explorer.web.views.progress import start_button

_MOST_BLOCKS, _MOST_NAMES = 200, 8
"""How many blocks the menu lists, and how many monomials it names for each."""


def save_proof_button(certificate: Certificate, key: str, derivation: str = "") -> None:
    """Draws the button that downloads a certificate.

    With the `derivation` of constraints that closing the gap added, the proof is for the text without them.
    """
    st.download_button(
        "Save the proof",
        lambda: json.dumps(for_problem_as_typed(certificate, derivation).to_dict()),
        "certificate.json",
        key=key,
        on_click="ignore",
        help="Anyone can check the file without a solver: tsp-explorer verify PROBLEM certificate.json",
    )


def identity_view(certificate: Certificate) -> None:
    """Draws the exact identity, if it is short enough to read, and the buttons that copy and save it."""
    latex = identity_latex(certificate)
    if latex:
        with st.container(key="identity"):
            st.latex(latex)
            st.space("xxsmall")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if latex:
            with st.popover("Copy as LaTeX"):
                st.code(latex, language="latex", wrap_lines=True)
        save_proof_button(certificate, "save_proof", state().derivation)
        if not latex:
            say("The identity is too long to show.", "muted")


def is_headline(report: BoundsReport) -> bool:
    """Whether the identity is itself the answer, and so stands under the verdict."""
    return report.claim == "proved" or (report.certificate is not None and report.certificate.bound is None)


def certificate_view(analysis: Analysis, report: BoundsReport, is_solving: bool) -> None:
    """Draws the Certificate tab: what is proved, and the solver's sum of squares for a relaxation that is chosen."""
    bounds = {relaxation_label(name): bound for name, bound in report.bounds.items() if bound.value is not None}
    if not is_solving:
        _proof(report)
    if not bounds:
        return
    sparse = [name for name in bounds if name != "dense"] or ["dense"]
    key = f"{analysis.request.digest}_{len(bounds)}"
    say(
        "A certificate writes f less the bound as squares, which are never negative: x² − 2x + 1 = (x − 1)² shows "
        "x² − 2x ≥ −1. These are the solver's squares, to four digits.",
        "muted",
    )
    name = None
    if len(bounds) > 1:
        name = st.segmented_control(
            "Numerical certificate of", list(bounds), default=sparse[-1], required=True, key=f"certificate_{key}"
        )
    bound = bounds[name or sparse[-1]]
    with st.container(key="left_latex"):
        st.latex(certificate_latex(report.problem, bound, report.optimum.state(bound).digits))
    if report.problem.constraints:
        say(
            "Each g is an inequality g ≥ 0 and each h an equality h = 0, numbered as they were typed. With them this "
            "is a Putinar certificate: x² ≤ 1 gives g = 1 − x², and x + 1 = (x + 1)²/2 + g/2 shows x ≥ −1.",
            "muted",
        )
    if bound.blocks:
        # Its charts are the dearest part of the page, so they are drawn only when it is open.
        expander = st.expander("The blocks, as matrices", key="certificate_blocks", on_change="rerun")
        if expander.open:
            with expander:
                _blocks(report, bound, f"{key}_{name}")


def _proof(report: BoundsReport) -> None:
    """Says what has been proved and how, or why no proof was found, and offers the search for an exact identity."""
    best = report.best_bound
    if certificate := report.certificate:
        squares = counted(len(certificate.squares), "square")
        theorem = theorem_text(certificate, report.optimum.size)
        text = f"Proved: {theorem}. The identity, with {squares} ({report.certified}), holds in exact arithmetic."
        if best and not report.is_proved(best) and not is_headline(report):
            text += " It is weaker than the best numerical bound."
        say(text)
        if not is_headline(report):
            identity_view(certificate)
    elif report.proved is not None:
        theorem = inequality_text(report.problem, report.proved, report.optimum.size)
        say(f"Proved: {theorem}, by rigorous error bounds on the box that the constraints imply.")
    if best and not certificate and report.proof_failure:
        say(report.proof_failure, "warning")
    # Where the bound is only numerical, the advice under the verdict offers the proof.
    if best and not certificate and report.is_proved(best) and not report.proof_was_asked:
        start_button("Find an exact identity", PROVE, help="This may take up to the time limit.")


def _blocks(report: BoundsReport, bound: Bound, key: str) -> None:
    """Draws a menu of the solved blocks, and the chosen one's Gram and moment matrices as heat maps."""

    def labels(number: int) -> list[str]:
        return [monomial_label(monomial, report.problem.variables) for monomial in bound.blocks[number].block.monomials]

    def title(number: int) -> str:
        names, j = labels(number), bound.blocks[number].block.constraint
        owner = ""
        if j:
            owner = f" of g{subscript(j)}"
        shown = names[:_MOST_NAMES]
        if len(names) > _MOST_NAMES:
            shown.append("…")
        return f"{number + 1}. size {len(names)}{owner}: {', '.join(shown)}"

    explanation = f"Largest first, up to {_MOST_BLOCKS}. Monomials whose Gram entries must be zero are left out."
    number = st.selectbox(
        "Block", range(min(_MOST_BLOCKS, len(bound.blocks))), format_func=title, help=explanation, key=f"block_{key}"
    )
    solved = bound.blocks[number]
    # A block that adds less than the error is noise, which a colour scale would blow up.
    gram = solved.gram
    is_significant = abs(gram * solved.moment).sum() + abs(gram).max() > (bound.error or 0)
    if not is_significant:
        gram = 0 * gram
    for column, name, matrix in zip(st.columns(2), ("Gram", "Moment"), (gram, solved.moment), strict=True):
        with column:
            explain_terms([f"{name} block"])
            say(f"Eigenvalues: {eigenvalue_text(matrix)}")
            chart(heatmap(matrix, labels(number)), f"heatmap_{name}")


def _check_cells(problem: Problem, bound: Bound) -> dict[str, str]:
    """Returns a bound's numerical checks by their column's heading, and the box on which its error estimate holds."""
    cells = {
        field.replace("_", " ").replace("gram", "Gram"): f"{value:.1e}" for field, value in vars(bound.checks).items()
    }
    cells["certain where"] = ""
    if bound.box:
        cells["certain where"] = box_text(problem, bound.box)
    return cells


def checks_view(report: BoundsReport) -> None:
    """Draws the Checks tab: a row of measurements for each relaxation that was checked."""
    rows = [
        {"relaxation": relaxation_label(name)} | _check_cells(report.problem, bound)
        for name, bound in report.bounds.items()
        if bound.checks
    ]
    say(
        "No solver's word is taken. Each answer is measured again, and these measurements give its error estimate.",
        "muted",
    )
    explained_table(rows, "Checks")
