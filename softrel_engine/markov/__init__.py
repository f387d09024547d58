"""Numerics of Markov chains, which know nothing of software."""
