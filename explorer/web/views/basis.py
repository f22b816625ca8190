"""The parts of the Basis page, which shows how the basis of monomials shrinks from the standard one."""

from dataclasses import replace

import streamlit as st

from explorer.algebra.errors import InputError
from explorer.algebra.limits import limited
from explorer.algebra.monomial import Monomial, graded
from explorer.algebra.printing import monomial_label, monomial_text
from explorer.figures.charts.membership import BasisStory
from explorer.figures.charts.polytope import polytope_chart
from explorer.sparsity.bases import standard_basis
from explorer.sparsity.options import read_monomial, read_monomials
from explorer.web.jobs.analysis import QUICK_LIMITS, Analysis
from explorer.web.state.session import change, state
from explorer.web.state.solving import solving
from explorer.web.state.transitions import with_options
from explorer.web.views.elements import button_type, chart, say

_LARGEST_LATTICE_ORDER = 20
"""Up to this relaxation order, the polytope's picture marks every monomial in its variables."""
_MOST_PREFILLED = 200
"""A larger basis is not written into the box for typing one."""


def _use(basis: str) -> None:
    change(with_options(state(), replace(state().request.options, basis=basis)), "the change of basis")


def stages_view(analysis: Analysis, story: BasisStory) -> None:
    """Draws the chain of bases as buttons that put one in use, with the outcome and an explanation."""
    hierarchy = analysis.hierarchy
    current = hierarchy.options.basis_for(hierarchy.problem)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="stages"):
        for position, stage in enumerate(story.stages):
            if position > 2 and not story.rounds:
                st.markdown("⊆", width="content")
            elif position:
                st.markdown("⊇", width="content")
            label = f"{stage.name}  \n**{stage.size:,}**"
            st.button(
                label,
                key=f"stage_{position}",
                type=button_type(stage.option == current),
                disabled=not stage.option,
                on_click=_use,
                args=[stage.option],
            )
        solved = solving(analysis, wait=0.5)
        last = solved.report.levels[-1]
        sentence = f"In use: {len(hierarchy.basis):,} monomials"
        if hierarchy.cover.graph:
            sentence += " in all cliques of variables together"
        sentence += f". The largest block is {last.largest}"
        if last.bound:
            sentence += f", and at k = {last.k} the bound is: {last.bound}"
        say(f"{sentence}.", "info")
    standard = "The standard one has all up to degree d"
    if hierarchy.binary:
        standard += f", but for those that {hierarchy.binary.rules} reduces"
    say(f"The basis is the list of monomials that label the matrix. {standard}.", "muted")
    if story.rounds:
        say(
            "Under constraints, a reduction goes in rounds. Each keeps what the objective and the constraints' own "
            "matrices need, then builds the graphs again. Click a basis to use it.",
            "muted",
        )
    else:
        say(
            "Newton's keeps those whose square lies in the convex hull of the terms' exponents, the Newton polytope, "
            "and loses nothing: 1 + x⁴ + y² keeps x², but not xy. B₁ keeps the monomials that multiply to a term, and "
            "each later member adds those that multiply to the square of an earlier one. Click a basis to use it.",
            "muted",
        )


def polytope_view(analysis: Analysis, story: BasisStory) -> None:
    """Draws the Newton polytope and the basis, projected on up to three variables that the user chooses."""
    hierarchy, names = analysis.hierarchy, analysis.hierarchy.problem.variables
    axes = list(range(len(names)))
    if len(names) > 3:
        axes = [0, 1]
    if len(names) > 2:
        axes = st.multiselect(
            "Variables on the axes",
            range(len(names)),
            default=axes,
            max_selections=3,
            format_func=lambda v: monomial_label((v,), names),
            help="One to three. The exponents of the others are ignored, which projects the polytope.",
            key=f"axes_{len(names)}",
        )
    if not names:
        say("A constant has the one monomial 1.", "muted")
        return
    if not axes:
        say("Choose a variable.", "muted")
        return
    lattice = story.full
    if hierarchy.order <= _LARGEST_LATTICE_ORDER:
        lattice = standard_basis(sorted(axes), hierarchy.order)
    chart(polytope_chart(hierarchy.problem, axes, hierarchy.basis, lattice), "polytope")


def _last_admitted(story: BasisStory) -> Monomial:
    """Returns a monomial that the reduction leaves out, or else admits last. It makes the best first question."""
    admissions = story.chain.admissions

    def round_of(monomial: Monomial) -> int:
        if monomial in admissions:
            return admissions[monomial].round
        return story.chain.length + 1

    return max(reversed(story.full), key=round_of)


def membership_view(analysis: Analysis, story: BasisStory) -> None:
    """Draws a box for a monomial, and says for each basis why that monomial is in it or not."""
    problem, usual = analysis.hierarchy.problem, _last_admitted(story)
    text = st.text_input(
        "Why is this monomial in or out?",
        monomial_text(usual, problem.variables),
        key=f"why_{hash(problem.variables)}_{usual}",
        help="Any monomial, such as x^2*y.",
    )
    try:
        with limited(QUICK_LIMITS):
            monomial = read_monomial(text, problem)
    except InputError as error:
        say(str(error), "error")
        return
    for name, is_in, reason in story.reasons(monomial):
        if is_in:
            say(f"{name}: in, because {reason}", "info")
        else:
            say(f"{name}: out, because {reason}", "warning")


def typed_basis_view(analysis: Analysis) -> None:
    """Draws a form for the user's own basis, and puts that basis in use once it is sent and valid."""
    hierarchy, names = analysis.hierarchy, analysis.hierarchy.problem.variables
    current = ""
    if len(hierarchy.basis) <= _MOST_PREFILLED:
        current = ", ".join(monomial_text(m, names) for m in hierarchy.basis)
    with st.form("typed_basis", border=False):
        text = st.text_area(
            "Or type a basis",
            current,
            height=90,
            key=f"typed_{analysis.request.digest}",
            help="Monomials, with commas between them. The constant 1 is always added.",
        )
        if not st.form_submit_button("Use this basis"):
            return
    try:
        with limited(QUICK_LIMITS):
            if len(text) > QUICK_LIMITS.characters:
                raise InputError(f"A typed basis is limited to {QUICK_LIMITS.characters:,} characters here.")
            monomials = graded({(), *read_monomials(text, hierarchy.problem)})
        if hierarchy.problem.constraints and len(monomials[-1]) > hierarchy.order:
            raise InputError(
                f"{monomial_text(monomials[-1], names)} has a degree above the order. Raise the order first."
            )
    except InputError as error:
        say(str(error), "error")
        return
    _use(",".join(monomial_text(monomial, names) for monomial in monomials))
    st.rerun()
