"""What every page starts from: the user's workspace, its link, and its jobs."""

import os
import threading
from typing import Any

import psutil
import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from explorer.web.jobs.pool import Call, Job, Pool
from explorer.web.state.workspace import Parameters, Workspace

_pool: Pool | None = None
_pool_lock = threading.Lock()


def pool() -> Pool:
    """Three workers at least, so that two long solves still leave one for everybody's quick jobs."""
    global _pool
    with _pool_lock:
        if _pool is None:
            size = min(8, max(3, os.cpu_count() or 1))
            memory = min(5e9, psutil.virtual_memory().total / size)
            _pool = Pool(
                size, lambda session: runtime.exists() and runtime.get_instance().is_active_session(session), memory
            )
        return _pool


def session_id() -> str:
    context = get_script_run_ctx()
    assert context is not None
    return context.session_id


def hold(slot: str, call: Call, wait: float = 0.0) -> Job:
    """Waiting a moment for a quick job spares the user a flash of its progress bar."""
    job = pool().hold(session_id(), slot, call)
    if wait and st.session_state.get(f"waited_{slot}") != id(job):
        st.session_state[f"waited_{slot}"] = id(job)
        job.ended.wait(wait)
    return job


def workspace() -> Workspace:
    return st.session_state["workspace"]


def _link() -> Parameters:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def read_link() -> None:
    """Follows a link that we did not write: on arrival, or after Back. Switching pages only clears it."""
    link = _link()
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace.from_parameters(link)
    # Any other run can carry a link that is merely out of date, which must not undo the user's last change.
    elif link and getattr(get_script_run_ctx(), "is_history_navigation", False):
        revision = workspace().view.revision
        st.session_state["workspace"] = Workspace.from_parameters(link)
        workspace().view.revision = revision + 1
    if st.session_state.get("request") != (request := workspace().request.unedited):
        st.session_state["request"] = request
        st.session_state["started"] = set()
        pool().release(session_id())


def write_link() -> None:
    if _link() != (parameters := workspace().parameters()):
        st.query_params.from_dict(parameters)


def start_button(label: str, name: str, **style: Any) -> bool:
    """Draws the button until it is pressed, and tells whether it has been, for this problem and these options."""
    if not is_started(name):
        st.button(label, key=f"start_{name}", on_click=st.session_state["started"].add, args=[name], **style)
    return is_started(name)


def is_started(name: str) -> bool:
    return name in st.session_state["started"]
