"""The distribution of the count of a Markovian arrival process."""

from softrel_engine.markov.counting.solver import count_distribution

__all__ = ["count_distribution"]
