"""What every form of failure data yields."""

import datetime
from collections.abc import Mapping
from types import MappingProxyType

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.readers.reading import Reading


class FailureFile(FailureData):
    """Failure data with how they were read."""

    reading: Reading
    unit: str | None = None
    """The unit of time, if the file states one."""
    start_date: datetime.date | None = None
    """The day on which time 0 lies, if the file has dates."""
    efforts: Mapping[str, Floats] = MappingProxyType({})
    """The test effort in each interval, by the heading of its column."""
    where: dict[str, tuple[str, ...]] | None = None
    """The filter, if the data are a tracker's issues."""
