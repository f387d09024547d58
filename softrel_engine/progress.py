"""The callback through which long calls report how far they are."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share done, from 0 to 1. An exception that it raises stops the work."""


def portion(progress: Progress | None, start: float, end: float) -> Progress:
    """A callback for one step of a job, which covers `start` to `end` of the whole."""

    def report(share: float) -> None:
        if progress is not None:
            progress(start + (end - start) * share)

    return report
