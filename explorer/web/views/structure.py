"""The offers of options that give smaller blocks, and the ladder: the largest block under each kind of sparsity."""

import streamlit as st

from explorer.algebra.binary import BinaryVariables
from explorer.algebra.printing import counted
from explorer.algebra.problem import Problem
from explorer.sparsity.ladder import BlockSize, Ladder, switched
from explorer.sparsity.options import SPARSITIES, Options
from explorer.sparsity.recommendation import Recommendation
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.structure import Structure, with_multilinear
from explorer.web.state.graphs import PageState, Ready, TooLarge
from explorer.web.state.session import change, state
from explorer.web.state.solving import SOLVE
from explorer.web.state.transitions import with_options, with_started
from explorer.web.views.elements import say
from explorer.web.views.reading import notice_box
from explorer.web.views.tradeoff import bound_change


def ladder_of(structure: Structure, analysis: Analysis | None) -> Ladder:
    """Returns the ladder, with the exact sizes that the analysis knows: the dense one, and that of its own sparsity."""
    if not structure.ladder or analysis is None:
        return structure.ladder
    known: Ladder = {analysis.request.options.sparsity: BlockSize(analysis.report.levels[0].largest)}
    if analysis.report.dense_level:
        known["dense"] = BlockSize(analysis.report.dense_level.largest)
    ladder = structure.ladder | known
    return {kind: ladder[kind] for kind in ("dense", *SPARSITIES) if kind in ladder}


def try_sparsity(name: str) -> None:
    """Switches to the sparsity with this name. The name comes from the browser, and any other is ignored."""
    options = state().request.options
    for sparsity in SPARSITIES:
        if sparsity == name != options.sparsity:
            change(with_options(state(), switched(options, sparsity)), "the change of sparsity")


def largest_in_use(page: PageState) -> BlockSize | None:
    """The largest block at k = 1 under the options in use, as far as it is known."""
    if isinstance(page, Ready):
        return BlockSize(page.analysis.report.levels[0].largest)
    if page.structure is None:
        return None
    return page.structure.ladder.get(page.structure.subject.options.sparsity)


def worthwhile_recommendation(page: PageState) -> Recommendation | None:
    """The recommendation, if the relaxation in use cannot be solved or is known to be much larger."""
    if page.structure is None or page.structure.recommendation is None:
        return None
    offer, own = page.structure.recommendation, largest_in_use(page)
    if isinstance(page, TooLarge) or (isinstance(page, Ready) and page.analysis.is_too_large):
        return offer
    if own and offer.is_worthwhile(page.structure.subject.options, own.size):
        return offer
    return None


def offer_recommendation(page: PageState) -> None:
    """Draws the heading's button for the recommended options, if they are worth it, with their effect on the bound."""
    offer = worthwhile_recommendation(page)
    if offer is None:
        return
    options = state().request.options
    meaning = "Splits the variables into groups that occur together, and then each group by its terms."
    if offer.options.join != options.join:
        meaning += " Only a shared term joins two variables, so a constraint across groups holds only on average."
    if offer.options.clique_orders != options.clique_orders:
        meaning += " Each group gets only the order that it needs."
    meaning += " The sizes are the largest blocks at k = 1. The bound stays valid"
    if offer.options.first_order:
        meaning += ", and is at least that of order d = 1"
    meaning += "."
    if offer.has_smaller_cliques(options):
        title = "Smallest cliques"
    elif options.sparsity == "terms":
        title = "Variables first"
    else:
        title = "Terms too"
    st.button(
        f"**{title}: {block_change(largest_in_use(page), offer.largest)}**  \n{bound_change(offer.options)}",
        key="offer_both",
        type="primary",
        on_click=_take_offer,
        args=[offer.options, "the recommended options"],
        help=f"{meaning} On the command line: `{offer.flags}`",
    )


def offer_multilinear(page: PageState, problem: Problem) -> None:
    """Draws the offer to reduce monomials by x² = 1 or x² = x, if the problem has those. Its sizes may follow later."""
    options, binary = state().request.options, BinaryVariables.of(problem)
    if options.multilinear or not binary:
        return
    sentence = (
        f"Since {binary.rules} for {counted(len(binary.equalities), 'variable')}, no monomial needs such a square."
    )
    label = "Multilinear"
    if reduction := page.structure and page.structure.reduction:
        label += f": {block_change(largest_in_use(page), reduction.largest)}"
        if isinstance(page, Ready) and len(page.analysis.hierarchy.basis) != reduction.monomials:
            label += f", monomials {len(page.analysis.hierarchy.basis):,} → {reduction.monomials:,}"
        elif options.order_for(problem) == 1:
            sentence += " That matters from order d = 2 on."
    with notice_box("binary"):
        say(sentence, "info")
        st.button(
            label,
            key="offer_multilinear",
            on_click=_take_offer,
            args=[with_multilinear(options), "the change to multilinear"],
            help="Reduces every product by these equalities, so that more pairs share a product. The sizes are those "
            "at k = 1. The problem and its dense bound stay, and a sparse bound can get tighter.",
        )


def block_change(before: BlockSize | None, after: int) -> str:
    """Returns the words, for a button, on what becomes of the largest block."""
    if before is None:
        return f"block of {after:,}"
    if before == BlockSize(after):
        return f"block stays {after:,}"
    return f"block {before} → {after:,}"


def _take_offer(options: Options, name: str) -> None:
    """Switches to the offered options, and starts the solve: whoever takes an offer wants to know its bound."""
    change(with_started(with_options(state(), options), SOLVE), name)
