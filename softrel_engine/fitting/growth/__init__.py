"""Reliability growth models fitted to failure data."""
