"""/traces: how reliable a run is, given the paths that runs really take."""

from softrel_engine.dashboard.shell import show_family

show_family("traces")
