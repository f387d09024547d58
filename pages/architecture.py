"""/architecture: how many failures to expect, and which component matters most."""

from softrel_engine.dashboard.shell import show_family

show_family("architecture")
