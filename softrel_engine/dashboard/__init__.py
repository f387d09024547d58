"""The Streamlit shell and its widgets."""
