"""/debugging: by when the errors are fixed, and with what probability."""

from softrel_engine.dashboard.shell import show_family

show_family("debugging")
