"""/: from what the visitor has to the page that answers their question."""

from softrel_engine.dashboard.home import home_page
from softrel_engine.dashboard.shell import show

show(home_page)
