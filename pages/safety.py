"""/safety: how likely the system is to be in a safe state."""

from softrel_engine.dashboard.shell import show_family

show_family("safety")
