"""Transitions between components, and the tables of parameters that go with them."""

from softrel_engine.readers.matrix.reader import Matrix, read_matrix, read_pairs

__all__ = ["Matrix", "read_matrix", "read_pairs"]
