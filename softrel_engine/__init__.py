"""Markov models of software reliability."""

from softrel_engine.errors import InputError, LimitError, NoEstimateError

__all__ = ["InputError", "LimitError", "NoEstimateError"]
