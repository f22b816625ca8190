"""The variable graph beside the term graphs: the ladder of sizes, and the offer to split by variables first."""

import streamlit as st

from explorer.sparsity.ladder import BlockSize, Ladder, switched
from explorer.sparsity.options import SPARSITIES
from explorer.web.jobs.analysis import Analysis
from explorer.web.jobs.structure import Structure
from explorer.web.state.session import change, state
from explorer.web.state.transitions import with_options


def ladder_of(structure: Structure, analysis: Analysis | None) -> Ladder:
    """With what the user's own graphs add: under term sparsity alone, they settle the first two sizes."""
    if not structure.ladder or analysis is None:
        return structure.ladder
    known: Ladder = {analysis.request.options.sparsity: BlockSize(analysis.report.levels[0].largest)}
    if analysis.report.dense_level:
        known["dense"] = BlockSize(analysis.report.dense_level.largest)
    ladder = structure.ladder | known
    return {kind: ladder[kind] for kind in ("dense", *SPARSITIES) if kind in ladder}


def try_sparsity(name: str) -> None:
    """The name may come from the browser."""
    options = state().request.options
    for sparsity in SPARSITIES:
        if sparsity == name != options.sparsity:
            change(with_options(state(), switched(options, sparsity)), "the change of sparsity")


def offer_both(ladder: Ladder, is_refused: bool) -> None:
    """A button, where `both` at least halves the largest block, or the relaxation in use is past a limit."""
    sparsity = state().request.options.sparsity
    own, both = ladder.get(sparsity), ladder.get("both")
    if both is None or sparsity == "both":
        return
    if is_refused or (own and not own.relation and 2 * both.size <= own.size):
        verb = "Variables first" if sparsity == "terms" else "Terms too"
        st.button(
            f"{verb}: block {own or 'past the limit'} → {both}",
            key="offer_both",
            type="primary",
            on_click=try_sparsity,
            args=["both"],
            help="Splits the variables into groups that occur together, and then each group by its terms. "
            "These are the largest blocks at k = 1. The bound can be weaker.",
        )
