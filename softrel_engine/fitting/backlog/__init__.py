"""Forecasts of a tracker's backlog from its history. Times are in days."""
