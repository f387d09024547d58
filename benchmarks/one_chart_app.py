"""The yardstick: a Streamlit page with one input and one chart."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st

times = np.linspace(0, float(st.text_input("Period", "720")), 61)
st.plotly_chart(go.Figure(go.Scatter(x=times.tolist(), y=np.exp(-times / 100).tolist())))
