"""A figure on the page, in the page's own look.

Streamlit's chart theme is a new template at each render, for which Plotly draws the whole chart again.
"""

from typing import Any

import streamlit as st

from softrel_engine.presentation.plain_figure import PlainFigure
from softrel_engine.presentation.style import Spec

# A change of theme reaches the server only with the next run, so each ink can be read on the other page too.
_INKS = {"light": "#626E7B", "dark": "#8F9BA9"}
_CLEAR = "rgba(0,0,0,0)"
_GRID = "rgba(140,150,163,0.18)"
_BARE_SPIKE = -2  # takes away the white halo that Plotly gives the pointer's line on a clear chart


def plot(spec: Spec, *, key: str, config: dict[str, Any], alt: str) -> None:
    themed = {"data": spec["data"], "layout": _over(_look(), spec["layout"])}
    st.plotly_chart(PlainFigure(themed), theme=None, key=key, config=config, alt=alt)


def _look() -> Spec:
    theme = st.context.theme.type or "light"
    ink = _INKS[theme]
    paper, border, text = (
        st.get_option(f"theme.{theme}.{part}Color") for part in ("background", "border", "text")
    )
    font = {"family": '"Source Sans", sans-serif', "size": 12}
    axis = {"gridcolor": _GRID, "title": {"font": {"size": 13}}}
    return {
        "datarevision": 0,  # a changed chart is a new element, so Plotly need not compare its points
        "font": font | {"color": ink},
        "paper_bgcolor": _CLEAR,
        "plot_bgcolor": _CLEAR,
        "xaxis": axis | {"showgrid": False, "spikecolor": ink, "spikethickness": _BARE_SPIKE},
        "yaxis": axis,
        "hoverlabel": {"bgcolor": paper, "bordercolor": border, "font": font | {"color": text}},
        "modebar": {"bgcolor": _CLEAR, "color": ink, "activecolor": ink},
    }


def _over(under: Spec, own: Spec) -> Spec:
    both = {name for name in under.keys() & own.keys() if isinstance(own[name], dict)}
    return under | own | {name: _over(under[name], own[name]) for name in both}
