"""The distribution of the count of a Markovian arrival process."""

from softrel_engine.markov.counting.solver import count_distribution, sizing_moments

__all__ = ["count_distribution", "sizing_moments"]
