"""/guide: the manual."""

from softrel_engine.dashboard.guide import guide_page
from softrel_engine.dashboard.shell import show

show(guide_page)
