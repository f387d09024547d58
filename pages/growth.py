"""/growth: how many faults are left, and when testing can stop."""

from softrel_engine.dashboard.shell import show_family

show_family("growth")
