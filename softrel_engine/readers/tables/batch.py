"""Any number of files that are read one by one, here or on an executor."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from softrel_engine.errors import InputError, quoted
from softrel_engine.progress import Progress
from softrel_engine.readers.tables.source import Source

Value = TypeVar("Value")
_IN_FLIGHT = 256  # results that may wait for their turn, which bounds the memory


@dataclass(frozen=True)
class Batch:
    sources: Sequence[Source]
    executor: Executor | None = None
    progress: Progress | None = None

    def each(self, work: Callable[[Source], Value]) -> Iterator[Value]:
        """The results in the order of the files, so that an executor changes nothing but the time."""
        results = map(work, self.sources) if self.executor is None else self._submitted(self.executor, work)
        for done, result in enumerate(results, 1):
            if self.progress:
                self.progress(done / len(self.sources))
            yield result

    def _submitted(self, executor: Executor, work: Callable[[Source], Value]) -> Iterator[Value]:
        waiting: deque[Future[Value]] = deque()
        try:
            for source in self.sources:
                waiting.append(executor.submit(work, source))
                if len(waiting) >= _IN_FLIGHT:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()


def files_in(folder: str | os.PathLike[str]) -> list[Path]:
    """At any depth. Empty and hidden files, and markers such as _SUCCESS, hold no data."""
    root = Path(folder).resolve()
    files = [
        path
        for path in sorted(root.rglob("*"))
        if path.is_file()
        and path.stat().st_size
        and not any(part[0] in "._" for part in path.relative_to(root).parts)
    ]
    if not files:
        raise InputError(f"The folder {quoted(os.fspath(folder), 200)} holds no files. Check the path.")
    return files
