"""Term Sparsity Explorer. Start it with `streamlit run app.py`.

The pages are routed by a script inside the package: beside pages/, Streamlit would switch to its legacy routing,
and a link to a page would fail on a cold server.
"""

from pathlib import Path

import streamlit as st

import explorer

app = st.App(Path(explorer.__file__).parent / "web" / "main.py")
