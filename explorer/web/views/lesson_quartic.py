"""Learn's figures in one variable, which need no solver: the Gram matrices of x⁴ - x² + 1, and x on an interval."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from explorer.figures.charts.basic import framed
from explorer.figures.lesson_pictures import gram_table
from explorer.figures.split.numbers import short_number
from explorer.figures.style import ACCENT, GOLD, GREY
from explorer.sparsity.bases import standard_basis
from explorer.web.views.elements import chart, say
from explorer.web.views.lesson_script import Lesson, Values

_ROUNDOFF = 1e-9


def _show_matrix(t: float, bound: float) -> None:
    """Draws a Gram matrix of x⁴ - x² + 1 - bound, its eigenvalues, and its squares if it is PSD.

    Every Gram matrix of that polynomial on (1, x, x²) is this one for some t.
    """
    matrix = np.array([[1 - bound, 0, t], [0, -1 - 2 * t, 0], [t, 0, 1]])
    texts = [[short_number(entry, _ROUNDOFF) for entry in row] for row in matrix.tolist()]
    st.html(gram_table(texts, standard_basis([0], 2), "x"))
    eigenvalues = np.linalg.eigvalsh(matrix)
    listed = ", ".join(short_number(value, _ROUNDOFF) for value in eigenvalues)
    if eigenvalues[0] < -_ROUNDOFF:
        say(f"The eigenvalues are {listed}. One is negative: Q is not PSD, and gives no squares.", "warning")
        return
    say(f"The eigenvalues are {listed}. None is negative: Q is PSD, and gives these squares.", "good")
    rest = [(-1 - 2 * t, r" \cdot x^2"), (1 - bound - t * t, r" \cdot 1^2")]
    squares = "".join(f" + {weight:.4g}{square}" for weight, square in rest if weight > _ROUNDOFF)
    left_side = "f"
    if bound:
        left_side += f" - {bound:g}"
    st.latex(f"{left_side} = (x^2 - {-t:g})^2{squares}")


def _show_curve(level: float, name: str, height: int, key: str) -> None:
    """Draws the graph of x⁴ - x² + 1, with a dashed line at `level` that has this name."""
    x = np.linspace(-1.25, 1.25, 200)
    curve = go.Figure(go.Scatter(x=x, y=x**4 - x**2 + 1, name="f", line={"color": ACCENT, "width": 3}))
    curve.add_scatter(x=x[[0, -1]], y=[level] * 2, name=name, mode="lines", line={"color": GOLD, "dash": "dash"})
    chart(framed(curve, height, "x").update_yaxes(range=[-0.1, 1.9]), key)


def gram_figure(lesson: Lesson) -> Values:
    """Draws the quartic's Gram matrix, with a slider for its free entry t."""
    controls, figure = st.columns(2, gap="large")
    with controls:
        t = st.slider("The choice t", -1.5, 0.5, lesson.setting, 0.05)
        st.latex(r"Q=\begin{pmatrix}1&0&t\\0&-1-2t&0\\t&0&1\end{pmatrix}")
        st.markdown("Whatever $t$ is, the cells add up to $f$: those with $x^2$ give ${t + (-1 - 2t) + t = -1}$.")
        _show_curve(0, "0", 190, "small_curve")
    with figure:
        _show_matrix(t, 0)
    return {}


def shift_figure(lesson: Lesson) -> Values:
    """Draws the Gram matrix of the quartic less λ, with a slider for λ."""
    controls, figure = st.columns(2, gap="large")
    with controls:
        bound = st.slider("The shift λ", 0.0, 1.0, lesson.setting, 0.05)
        _show_curve(bound, "λ", 360, "curve")
    with figure:
        # The middle cell needs t ≤ -1/2, and the corners are best off with t as near 0 as that allows.
        _show_matrix(-0.5, bound)
    return {}


def _show_rest(weight: float) -> None:
    """Draws S₀ = f + 1 - weight · g, and says whether it is a sum of squares."""
    st.latex(
        rf"\begin{{aligned}} S_0 &= f + 1 - {weight:g}\,g \\ &= {weight:g}\,x^2 + x + {1 - weight:g} \end{{aligned}}"
    )
    # The discriminant of S₀ is (1 - 2 S₁)².
    if abs(1 - 2 * weight) < _ROUNDOFF:
        say("S₀ is 0.5 (x + 1)², a sum of squares.", "good")
    else:
        say("S₀ goes below 0, so it is no sum of squares.", "warning")


def multiplier_figure(lesson: Lesson) -> Values:
    """Shows what is left of f + 1 after a multiple of g, for f = x and g = 1 - x²."""
    x = np.linspace(-2.5, 1.5, 200)
    curves = go.Figure(go.Scatter(x=x, y=x + 1, name="f + 1", line={"color": GREY, "width": 3}, showlegend=True))
    figure, controls = st.columns([3, 2], gap="large")
    with controls:
        weight = st.slider("The number S₁", 0.0, 1.0, lesson.setting, 0.1)
        if weight:
            _show_rest(weight)
            part = weight * (1 - x**2)
            curves.add_scatter(x=x, y=part, name="S₁ g", line={"color": GOLD, "dash": "dash", "width": 3})
            curves.add_scatter(x=x, y=x + 1 - part, name="the rest, S₀", line={"color": ACCENT, "width": 4})
    curves.add_vrect(-1, 1, fillcolor=ACCENT, opacity=0.1, line_width=0)
    curves.add_annotation(x=0, y=2, text="allowed: g ≥ 0", showarrow=False)
    with figure:
        chart(framed(curves, 420, "x").update_yaxes(range=[-1.1, 2.2], zerolinecolor=GREY), "curves")
    return {}
