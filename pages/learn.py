"""Learn: the method in short lessons, on live examples."""

import streamlit as st

from explorer.resources import PAGES
from explorer.web.routes import asset
from explorer.web.state.session import change, state
from explorer.web.state.transitions import with_problem
from explorer.web.views.copy_link import copy_link_button
from explorer.web.views.frame import present_button
from explorer.web.views.lesson_figures import FIGURES, formula
from explorer.web.views.lesson_script import filled_in, lessons, place_of
from explorer.web.views.lessons import (
    contents,
    current_lesson,
    listen_to_keys,
    slide_dots,
    slide_number,
    turn,
    turned,
    variant_switch,
)

lesson = current_lesson()
place, number = place_of(lesson.number), slide_number(state())
slides = lessons()[place].slides
st.html(f"<style>{asset('learn.css')}</style>")
contents()

if state().present:
    container_key, words = "learn_present", slides[number].words
else:
    container_key, words = "learn", lesson.words

with st.container(key=container_key, gap="xsmall"):
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="heading"):
        st.markdown(f"## {place + 1} of {len(lessons())} · {lesson.title}", anchors=False)
        st.button("Back", key="back", on_click=turn, args=[-1], disabled=turned(state(), -1) is state())
        st.button("Next", key="next", on_click=turn, args=[1], disabled=turned(state(), 1) is state(), type="primary")
        copy_link_button()
        present_button()

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="lesson_problem"):
        line = st.container(key="lesson_formula")
        variant_switch(lesson)
        if latex := formula(lesson):
            line.markdown(f"${latex}$")
        if lesson.request and not state().present and st.button("Open this example", type="tertiary"):
            change(with_problem(state(), lesson.request), "opening the lesson's example")
            st.switch_page(PAGES / "graphs.py")

    text = st.container(key="lesson_text", gap=None)
    with st.container(key="lesson_figure", gap="xsmall"):
        values = FIGURES[lesson.figure](lesson)
    with text:
        st.markdown(filled_in(words, values), unsafe_allow_html=True)
        if state().present:
            slide_dots(number, len(slides))

with st.container(key="hidden_lesson_keys"):
    listen_to_keys(lesson, slides[number].shown.select)
