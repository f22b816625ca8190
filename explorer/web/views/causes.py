"""The panel that says why a block is large, and what can be done about it.

A cause is a constraint or a summand without which the block is smaller. A repair rewrites the problem or changes an
option, so that the largest block shrinks and the minimum stays.
"""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from explorer.relaxation.results.report import BoundsReport
from explorer.sparsity.remeasure import Chosen
from explorer.sparsity.repairs import Kind
from explorer.web.jobs import tasks
from explorer.web.jobs.analysis import Request
from explorer.web.jobs.causes import CauseRow, Diagnosis, Offer, diagnose
from explorer.web.jobs.job import Call
from explorer.web.routes import asset
from explorer.web.state.model import Slot, Work
from explorer.web.state.needs import Snapshot, need
from explorer.web.state.session import change, move, state
from explorer.web.state.solving import solver_call
from explorer.web.state.transitions import with_request
from explorer.web.views.editor import mark_span
from explorer.web.views.elements import as_markdown, button_type, say
from explorer.web.views.progress import start_button

REPAIR = "the repair"
"""The name that a repair has in the history of changes."""
_HEIGHT = 136
"""The panel's height in pixels is fixed, so that the graph below stays where it is while results come in."""
_REPAIRS_TITLE = "**Repairs that keep the minimum**"
_REPAIRS: dict[Kind, tuple[str, str]] = {
    "split": ("Split into partial sums", "New variables add up the long sum one term at a time."),
    "name": ("Name the sum", "A new variable stands for the sum that is raised to a power or multiplied."),
    "name and split": ("Name the sum, and split it", "A new variable stands for the sum, and partial sums build it."),
    "join": (
        "Join variables by terms alone",
        "A constraint that then fits no clique holds only in the mean.",
    ),
    "both": ("Use cliques of variables and terms", "The text stays. The option is `--sparsity both`."),
}


def causes_of_block(request: Request, k: int, chosen: Chosen, choose_largest: Callable[[], None]) -> None:
    """Draws the causes of the `chosen` block of sparse order k, and beside them the repairs if it is a largest one."""
    panel = _Panel(request, k, chosen)
    found = panel.found
    with st.container(key="causes"):
        left, right = st.columns([3, 2], gap="xsmall")
    with left, st.container(height=_HEIGHT, gap=None, key="cause_list"):
        size = len(chosen.monomials)
        if found and found.sizes:
            size = found.sizes.block
        question = f"Why does this block have size {size:,}"
        if request.options.edits or request.options.chords:
            question += ", before your edits"
        panel.ranking(f"{question}?")
    with right, st.container(height=_HEIGHT, gap=None, key="repair_list"):
        st.markdown(_REPAIRS_TITLE)
        if found and found.sizes and found.sizes.block < found.sizes.largest:
            say(f"They are for the largest block, which has size {found.sizes.largest:,}.", "muted")
            st.button("Choose the largest block", on_click=choose_largest)
        else:
            panel.offers()


def causes_past_limit(shows_problem: bool) -> None:
    """Draws the causes and repairs of a problem that was read, but whose blocks were too large to build."""
    panel = _Panel(state().request, 1, None)
    if panel.has_failed:
        return
    with st.container(key="causes_past_limit", gap="xsmall"):
        if shows_problem and (found := panel.found):
            st.markdown(f"${found.latex}$")
            say(f"Read as the problem above: {found.size}.", "muted")
        if panel.found:
            for row in panel.found.rows:
                if state().view.select == _selection(row):
                    mark_span(row.span)
        left, right = st.columns([3, 2], gap="xsmall", border=True)
    with left, st.container(gap=None):
        panel.ranking("What makes it too large?")
    with right, st.container(gap=None):
        st.markdown(_REPAIRS_TITLE)
        panel.offers()


def _selection(row: CauseRow) -> str:
    """Returns the key that selects the row's first constraint or summand, in the editor and on the canvas."""
    return f"s:{row.sources[0]}"


def _go_to(request: Request, name: str) -> None:
    """Makes the request the current one. `name` is what Undo calls this change."""
    change(with_request(state(), request), name)


class _Panel:
    """Starts the search for causes and repairs, and draws what it has found so far."""

    def __init__(self, request: Request, k: int, chosen: Chosen | None) -> None:
        job = need(Slot(Work.FIND_CAUSES), Call(diagnose, (request.unedited.without_chords, k, chosen)), wait=0.5)
        self._k, self._is_active, self._error = k, job.is_active, job.error
        self.found = job.value
        self.has_failed = job.error is not None
        st.html(f"<style>{asset('causes.css')}</style>")

    def ranking(self, title: str) -> None:
        """Draws the title, and a row for each cause."""
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{title}**")
            if self.found and self.found.rows:
                st.html('<div class="tsp-muted">Dropping a cause makes a different problem.</div>', width="content")
        if self._error:
            say(str(self._error), "error")
        elif self.found is None:
            say("Building the blocks again without each constraint and summand…", "muted")
        else:
            for row in self.found.rows:
                self._cause(row)
            say(" ".join(self.found.remarks), "muted")

    def _cause(self, row: CauseRow) -> None:
        """Draws one cause: its name, the block's size without it, and buttons to solve without it or drop it."""
        view, name = state().view, "_".join(map(str, row.sources))
        if view.select == _selection(row):
            key, selection_on_click = f"cause_selected_{name}", ""
        else:
            key, selection_on_click = f"cause_name_{name}", _selection(row)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=f"cause_row_{name}"):
            st.button(
                as_markdown(row.label),
                key=key,
                type="tertiary",
                width="stretch",
                on_click=lambda: move(select=selection_on_click),
            )
            pronoun = "it" if len(row.sources) == 1 else "them"
            st.html(f"<div>without {pronoun}: <b>{row.sizes.block:,}</b></div>", width="content")
            if row.keeps_bounded:
                st.html('<div class="tsp-muted">but it keeps f bounded</div>', width="content")
            elif row.dropped:
                _bound_without(row.dropped, Slot(Work.SOLVE_WITHOUT_CAUSE, (row.sources, self._k)), self._k)
                st.button(
                    "Drop",
                    key=f"drop_{name}",
                    help="Takes it out of the text. That is a different problem, whose minimum may differ.",
                    on_click=_go_to,
                    args=[row.dropped, f"dropping {row.label}"],
                )

    def offers(self) -> None:
        """Draws a button for each repair, and says how small the largest block could be at best."""
        if self.found is None:
            return
        for offer in self.found.offers:
            self._offer(offer, self.found)
        if self.found.offers:
            say(self.found.floor, "muted")
        elif self._is_active:
            say(f"Looking… {self.found.floor}", "muted")
        else:
            say(f"None was found that shrinks the largest block. {self.found.floor}", "muted")

    def _offer(self, offer: Offer, found: Diagnosis) -> None:
        title, meaning = _REPAIRS[offer.kind]
        before = "too large"
        if found.sizes:
            before = f"{found.sizes.largest:,}"
        if offer.label:
            meaning += f" It rewrites {as_markdown(offer.label)}."
        if offer.label and offer.request.options.sparsity != state().request.options.sparsity:
            meaning += " It also sets the sparsity to both, since the gain is in the cliques of variables."
        st.button(
            f"{title}: {before} → **{offer.largest:,}**",
            key=f"repair_{offer.kind}",
            help=f"{meaning} The minimum stays, and the bound may move.",
            type=button_type(offer is found.offers[0]),
            width="stretch",
            on_click=_go_to,
            args=[offer.request, REPAIR],
        )


def _bound_without(request: Request, slot: Slot, k: int) -> None:
    """Draws a button that solves the problem without a cause at sparse order k, and afterwards the bound."""
    if not start_button("Bound", slot, help="Solves the relaxation of the problem without it."):
        return
    at_k = Request(request.text, replace(request.options, max_k=k))
    job = need(slot, solver_call(tasks.solve, at_k, True, tasks.Extent()), wait=0.5)
    explanation = None
    if job.error:
        explanation = as_markdown(str(job.error))
    st.markdown(as_markdown(_outcome_text(job)), width="content", help=explanation)


def _outcome_text(job: Snapshot[BoundsReport]) -> str:
    """Returns the bound of a solve's last sparse order in words, or why there is none."""
    if job.value and (bound := job.value.levels[-1].bound):
        if bound.value is None:
            return str(bound)
        return f"bound {bound}"
    if job.is_active:
        return "solving…"
    return "not solved"
