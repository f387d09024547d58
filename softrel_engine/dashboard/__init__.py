"""The Streamlit shell and its widgets."""

import os

# Visitors share the cores, and on matrices this small more threads only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
