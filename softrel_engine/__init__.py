"""Markov models of software reliability."""

from softrel_engine.errors import InputError, LimitError, NoEstimateError
from softrel_engine.models.architecture import ArchitectureModel
from softrel_engine.readers.matrix import read_matrix

__all__ = ["ArchitectureModel", "InputError", "LimitError", "NoEstimateError", "read_matrix"]
