"""What rests on the failure data alone, kept so that a new period or target fits nothing again."""

import threading

from cachetools import LRUCache, cached

from softrel_engine.analyses.growth import comparison
from softrel_engine.fitting.growth.data import FailureData
from softrel_engine.fitting.growth.forecast import quick_record
from softrel_engine.progress import Progress

_MOST_KEPT = 8


def _content(data: FailureData) -> tuple[bytes, bytes, bool]:
    return data.lengths.tobytes(), data.counts.tobytes(), data.is_counts


@cached(LRUCache(_MOST_KEPT), key=lambda data, progress: _content(data), lock=threading.Lock())
def fits(data: FailureData, progress: Progress) -> comparison.Fits:
    return comparison.fit_all(data, progress)


@cached(LRUCache(_MOST_KEPT), key=lambda data, level: (*_content(data), level), lock=threading.Lock())
def record(data: FailureData, level: float) -> tuple[bool, ...]:
    return tuple(quick_record(data, level))


def forget() -> None:
    """For benchmarks, which time the whole work."""
    fits.cache_clear()
    record.cache_clear()
