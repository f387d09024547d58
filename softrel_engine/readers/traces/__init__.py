"""Runs of a program, from sequences, event logs and distributed traces."""
