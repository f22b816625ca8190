"""The problem, the examples and the options, on every page."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import streamlit as st

from explorer.formats.examples import DOMAINS, FAMILIES, examples
from explorer.sparsity.options import BASES, EXTENSIONS, Options
from explorer.web.jobs import tasks
from explorer.web.jobs.pool import Call
from explorer.web.state.session import pool, session_id, workspace
from explorer.web.state.widgets import bound_to
from explorer.web.views.elements import say


def sidebar() -> None:
    space = workspace()
    with st.sidebar:
        _examples()
        st.text_area(
            "Problem",
            height=170,
            help="A polynomial, or `minimize … subject to …` with one constraint a line. "
            "Sums are written `sum(x[i]^2 for i in 1:n)`. Julia, Python, MATLAB and LaTeX spellings work too.",
            **bound_to("text", space.text, _retype),
        )
        with st.container(horizontal=True, gap="small"):
            # Leaving the box is what sends the text; the button gives a place to click.
            st.button("Apply", type="primary", width="stretch", help="Or press Ctrl+Enter in the box.")
            with st.popover("Open a file", width="stretch"):
                st.file_uploader("Problem text, GAMS (.gms) or POEMA (.json)", key="upload", on_change=_upload)
        with st.container(key="sidebar_notes"):
            if failure := st.session_state.get("upload_failure"):
                say(failure, "error")
            if "omitted" in space.parameters():
                say("This problem is too long for a link. To share or keep it, save it as a file.", "warning")
                st.download_button("Save the problem", space.text, "problem.txt", on_click="ignore")
        _options()


def _retype(text: str) -> None:
    space = workspace()
    step, st.session_state["upload_failure"] = space.view.step, ""
    space.set_problem(text)
    # Whoever changes a coefficient wants to see the same step again.
    space.view.move(step=step)


def _upload() -> None:
    file, st.session_state["upload_failure"] = st.session_state["upload"], ""
    if file is None:
        return
    job = pool().hold(session_id(), "upload", Call(tasks.import_file, (file.getvalue(), file.name)))
    if job.ended.wait(120) and job.state == "done":
        workspace().set_problem(job.value, Options())
    else:
        st.session_state["upload_failure"] = f"{file.name}: {job.error or 'The server is too busy. Try again.'}"
    pool().release(session_id(), "upload")


def _family_text() -> str | None:
    family = st.session_state.get("family")
    return FAMILIES[family["name"]].text(family["n"], family["domain"], family["seed"]) if family else None


def _choose(name: str | None) -> None:
    st.session_state["upload_failure"] = ""
    if name in FAMILIES:
        st.session_state["family"] = {"name": name, "n": FAMILIES[name].usual, "domain": "free", "seed": 1}
        workspace().set_problem(_family_text() or "", Options())
    elif name:
        workspace().set_problem(examples()[name].text, Options(examples()[name].order, examples()[name].basis))


def _examples() -> None:
    space = workspace()
    titles = {name: example.title for name, example in examples().items()}
    titles |= {name: f"Family: {family.title}" for name, family in FAMILIES.items()}
    current = next((name for name, example in examples().items() if example.text == space.text), None)
    if space.text == _family_text():
        current = st.session_state["family"]["name"]
    st.selectbox(
        "Examples",
        format_func=titles.__getitem__,
        placeholder="Your own problem",
        help="Worked examples, and the paper's families in any number of variables.",
        **bound_to("example", current, _choose, list(titles)),
    )
    with st.container(key="example_note", gap="xsmall"):
        if current:
            say(FAMILIES[current].note if current in FAMILIES else examples()[current].note, "muted")
        if current in FAMILIES:
            _family_controls(current)


def _family_controls(name: str) -> None:
    family, values = FAMILIES[name], st.session_state["family"]

    def control(field: str, options: list[str] | None = None) -> dict[str, Any]:
        def change(value: object) -> None:
            values[field] = value
            workspace().set_problem(_family_text() or "")

        return bound_to(f"family_{name}_{field}", values[field], change, options)

    size, domain = st.columns(2, gap="xsmall")
    size.number_input("n", family.smallest, family.largest, help="The number of variables.", **control("n"))
    domain.selectbox(
        "Domain", help="No constraint, the unit ball or the unit cube.", **control("domain", list(DOMAINS))
    )
    if family.is_random:
        st.number_input("Seed", 0, 10**6, help="The same seed gives the same polynomial.", **control("seed"))


def _options() -> None:
    space = workspace()

    def option(name: str, default: str, choices: Iterable[object]) -> dict[str, Any]:
        """`default` is the choice that stands for None."""

        def change(value: Any) -> None:
            changes: dict[str, Any] = {name: None if value == default else value}
            space.set_options(replace(space.options, **changes))

        current = getattr(space.options, name) or default
        return bound_to(
            f"option_{name}", current, change, list(filter(None, dict.fromkeys([default, *choices, current])))
        )

    order, last = st.columns(2, gap="xsmall")
    order.selectbox(
        "Order d",
        help="The degree of the standard basis. Under constraints a higher order is tighter and costlier.",
        **option("order", "lowest", range(1, 21)),
    )
    last.selectbox("Max k", help="The last sparse order.", **option("max_k", "stable", range(1, 11)))
    basis, extension = st.columns(2, gap="xsmall")
    basis.selectbox(
        "Basis",
        format_func=lambda name: "typed" if "," in name else name[:20],
        help="The monomials that index the matrix. Auto is Newton without constraints and standard with them. "
        "The Basis page offers more.",
        **option("basis", "auto", BASES),
    )
    extension.selectbox(
        "Extension",
        help="How chords are chosen. Min-fill and min-degree add few; maximal completes each component (block TSSOS).",
        **option("extension", "", EXTENSIONS),
    )
