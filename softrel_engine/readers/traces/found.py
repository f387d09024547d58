"""What every format of traces yields."""

from dataclasses import dataclass

from softrel_engine.arrays import Floats
from softrel_engine.models.traces.runs import Runs
from softrel_engine.readers.reading import Reading


@dataclass(frozen=True, eq=False, repr=False)
class Traces(Runs):
    """Runs, with what the file says of each event."""

    durations: Floats | None = None  # NaN where unknown
    unit: str | None = None
    errors: Floats | None = None
    caveat: str = ""
    """What a reader of the results must know of how events were put in a row."""
    reading: Reading = Reading("")  # noqa: RUF009
