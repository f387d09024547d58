"""The callback through which long calls report how far they are."""

from collections.abc import Callable

from softrel_engine.errors import InputError, quoted

Progress = Callable[[float], None]
"""Called with the share done, from 0 to 1. An exception that it raises stops the work."""


def portion(progress: Progress | None, start: float, end: float) -> Progress:
    """A callback for one step of a job, which covers `start` to `end` of the whole."""
    if progress is not None and not callable(progress):
        raise InputError(f"The progress is {quoted(progress)}. Pass a function of the share done, or None.")

    def report(share: float) -> None:
        if progress is not None:
            progress(start + (end - start) * share)

    return report
