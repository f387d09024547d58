"""Failure data: gaps, times, dates or counts."""

from softrel_engine.readers.failures.found import FailureFile
from softrel_engine.readers.failures.reader import failures_in, read_failures

__all__ = ["FailureFile", "failures_in", "read_failures"]
