"""The box for the problem's text, and the ways to fill it from a file."""

from functools import cache

import streamlit as st

from explorer.algebra.errors import InputError
from explorer.algebra.sources import Span
from explorer.web.routes import asset
from explorer.web.state.intake import take_draft, take_upload
from explorer.web.state.link_writing import link_of
from explorer.web.state.model import Upload
from explorer.web.state.session import change, choose, state
from explorer.web.state.transitions import with_draft
from explorer.web.state.widgets import bound_to
from explorer.web.views.components import Component
from explorer.web.views.elements import say
from explorer.web.views.progress import show_progress


def editor() -> None:
    """Draws the box, and takes in a file or a text that has been read. The page's problem is settled after this."""
    box, buttons, notes = st.container(key="editor"), st.container(horizontal=True), st.container(key="sidebar_notes")
    upload = state().upload
    if upload and (reading := take_upload()):
        with notes:
            if reading.error:
                say(f"{upload.name}: {reading.error}", "error")
            else:
                show_progress(reading, "Reading the file")
    take_draft()
    box.text_area(
        "Problem",
        height=200,
        help="A polynomial, or `minimize … subject to …` with one constraint a line, or `prove A >= B`. "
        "Sums are written `sum(x[i]^2 for i in 1:n)`. Julia, Python, MATLAB and LaTeX spellings work too.",
        **bound_to("text", state().box_text, _retype),
    )
    # Leaving the box is what sends the text; the button gives a place to click.
    buttons.button("Apply", type="primary", width="stretch", help="Or press Ctrl+Enter in the box.")
    # Not in a popover: closing one drops the upload that is under way.
    is_choosing = st.session_state.get("is_choosing", False)
    buttons.button(
        "Open a file", width="stretch", on_click=st.session_state.update, args=[{"is_choosing": not is_choosing}]
    )
    if is_choosing:
        notes.file_uploader("Problem text, a script, GAMS (.gms) or POEMA (.json)", key="upload", on_change=_open_file)
    if "omitted" in link_of(state()):
        notes.download_button(
            "Too long for a link: save it",
            state().request.text,
            "problem.txt",
            help="Its link works only while this server runs. To share or keep the problem, save it as a file.",
            on_click="ignore",
            width="stretch",
        )


def _retype(text: str) -> None:
    change(with_draft(state(), text))


def _open_file() -> None:
    if file := st.session_state["upload"]:
        st.session_state["is_choosing"] = False
        choose(upload=Upload(file.name, file.getvalue()))


def mark(error: InputError) -> None:
    """Asks for the error's place to be marked in the box."""
    if error.line and error.column:
        st.session_state["mark"] = {"line": error.line, "column": error.column}


def mark_span(span: Span | None) -> None:
    """Asks for a constraint or a summand to be marked in the box."""
    if span:
        st.session_state["mark"] = {**span.start._asdict(), "end": span.end._asdict()}


@cache
def _aids() -> Component:
    """Returns the invisible component that runs page.js and editor.js in the browser."""
    return Component("tsp_editor", js=asset("page.js") + asset("editor.js"))


def editor_aids() -> None:
    """Sends the browser the place to mark in the box, and the script that handles the keyboard's focus.

    Every run ends with this, since only then is it known whether the text is wrong.
    """
    # The same place in another text is another mark.
    _aids()(key="editor_aids", data={"mark": st.session_state.pop("mark", None), "text": str(hash(state().box_text))})
