"""Learn: the hierarchy in short steps, on live examples."""

import re

import streamlit as st

from explorer.formats.examples import examples
from explorer.resources import PAGES
from explorer.sparsity.options import Options
from explorer.web.state.session import workspace
from explorer.web.views.frame import present_button
from explorer.web.views.lessons import FIGURES, contents, graph_switch, lessons, turn

space = workspace()
space.lesson = min(space.lesson, len(lessons()))
lesson = lessons()[space.lesson - 1]
contents()

with st.container(horizontal=True, vertical_alignment="center", gap="small", key="heading"):
    st.markdown(f"#### {space.lesson} of {len(lessons())} · {lesson.title}", anchors=False)
    if lesson.graph:
        graph_switch(lesson)
    if lesson.example in examples() and st.button("Open this example"):
        space.set_problem(examples()[lesson.example].text, Options())
        st.switch_page(PAGES / "graphs.py")
    # Where there is a canvas, it takes the page keys and turns the page after its last step.
    has_keys = not lesson.has_canvas
    st.button(
        "Back",
        key="back",
        on_click=turn,
        args=[-1],
        disabled=space.lesson == 1,
        shortcut="PageUp" if has_keys else None,
    )
    st.button(
        "Next",
        key="next",
        on_click=turn,
        args=[1],
        disabled=space.lesson == len(lessons()),
        type="primary",
        shortcut="PageDown" if has_keys else None,
    )
    present_button()

text = st.container(key="lesson_text")
numbers = FIGURES[lesson.figure](lesson)
text.markdown(
    re.sub(r"\[\[(\w+)\]\]", lambda match: str(numbers[match[1]]), lesson.text) + f"  \n**Try it.** {lesson.task}"
)
