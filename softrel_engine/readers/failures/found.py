"""What every form of failure data yields."""

from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.readers.reading import Reading


class FailureFile(FailureData):
    """Failure data with how they were read."""

    reading: Reading
    unit: str | None = None
    """The unit of time, if the file states one."""
    where: dict[str, tuple[str, ...]] | None = None
    """The filter, if the data are a tracker's issues."""
