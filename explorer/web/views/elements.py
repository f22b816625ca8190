"""Small pieces of a page. Text that may hold the user's words goes in as escaped HTML, never as Markdown."""

import re
import time
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, Literal

import plotly.graph_objects as go
import streamlit as st

from explorer.web.jobs.pool import Job
from explorer.web.state.session import pool, session_id, visit


def say(
    text: str, tone: Literal["plain", "muted", "info", "good", "warning", "error"] = "plain", code: str = ""
) -> None:
    role = ' role="alert"' if tone == "error" else ""
    block = f"<pre>{escape(code)}</pre>" if code else ""
    st.html(f'<div class="tsp-note tsp-{tone}"{role}>{escape(text)}{block}</div>')


def as_markdown(text: str) -> str:
    """For the label or the help of a widget, which take nothing but Markdown."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def table(rows: Sequence[Mapping[str, object]], name: str) -> None:
    head = "".join(f'<th scope="col">{escape(column)}</th>' for column in rows[0])
    body = "".join("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row.values()) + "</tr>" for row in rows)
    st.html(
        f'<div class="tsp-table" tabindex="0"><table aria-label="{escape(name)}"><thead><tr>{head}</tr></thead><tbody>'
        f"{body}</tbody></table></div>"
    )


def chart(figure: go.Figure, key: str, **options: Any) -> Any:
    return st.plotly_chart(figure, key=key, config={"displayModeBar": False}, **options)


def watch(job: Job, slot: str, what: str = "", done: float | None = None, seen: int | None = None) -> None:
    """Redraws the page when the job has news. With `what`, it shows progress and Cancel, or why the job ended.

    `seen` is the version that the page was drawn from, where that was read earlier.
    """
    version = job.version if seen is None else seen
    if job.is_active or job.version != version:
        visit().connection.watched.append(lambda: job.version != version)
        if what:
            _progress(job, slot, what, done)
    elif what and job.state != "done":
        with st.container(horizontal=True, vertical_alignment="center"):
            say(str(job.error) if job.error else "Cancelled.", "error" if job.error else "info")
            st.button("Start again", key=f"again_{slot}", on_click=pool().release, args=[session_id(), slot])


@st.fragment(run_every=1.0)
def _progress(job: Job, slot: str, what: str, done: float | None) -> None:
    status = (
        f"{time.monotonic() - job.started:.0f} s · {job.progress}"
        if job.started
        else f"waiting for a worker ({pool().waiting()} in the queue)"
    )
    with st.container(horizontal=True, vertical_alignment="center", key=f"progress_{slot}"):
        amount = "" if done is None else f' value="{done:.2f}"'
        st.html(f'<div class="tsp-progress">{escape(what)} · {escape(status)}<progress{amount}></progress></div>')
        if st.button("Cancel", key=f"cancel_{slot}"):
            pool().cancel(session_id(), slot)
            st.rerun()
