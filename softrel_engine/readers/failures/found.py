"""What every form of failure data yields."""

import datetime
from collections.abc import Mapping
from types import MappingProxyType

from softrel_engine.arrays import Floats
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.readers.reading import Reading


class FailureFile(FailureData):
    """Failure data, with what the file says about them.

    Attributes:
        unit: the unit of time, if the file states one.
        start_date: the day on which time 0 lies, if the file has dates.
        efforts: the test effort in each interval, by the heading of its column.
        where: the filter, if the data are a tracker's issues.
        reading: how the file was understood.

    Example:
        >>> import io
        >>> data = read_failures(io.BytesIO(b"date,failures\\n2024-03-01,7\\n2024-03-02,4\\n2024-03-03,1"))
        >>> data.start_date, data.unit, data.counts.tolist()
        (datetime.date(2024, 3, 1), 'day', [7, 4, 1])
    """

    reading: Reading
    unit: str | None = None
    start_date: datetime.date | None = None
    efforts: Mapping[str, Floats] = MappingProxyType({})
    where: dict[str, tuple[str, ...]] | None = None
