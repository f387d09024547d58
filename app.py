"""Starts the dashboard: streamlit run app.py"""

from softrel_engine.dashboard.shell import start

start()
