"""How reliable a run is, given the paths that runs really take."""
