"""What every method for the counting distribution may leave out, and how wide its result may be."""

from softrel_engine import limits
from softrel_engine.errors import LimitError
from softrel_engine.markov import planning

TASK = "the distribution of the count"
NEGLIGIBLE = 1e-18
"""About the most probability that the cutting of tails may lose at one level of a method."""


def require_width(times: int, last_count: float) -> None:
    if last_count > limits.FAILURE_COUNT:
        raise LimitError(
            f"The distribution reaches counts of {last_count:,.0f} or more; the limit is "
            f"{limits.FAILURE_COUNT:,}. Shorten the time span, or use the mean and variance."
        )
    planning.require_cells(times, last_count + 1, TASK)
