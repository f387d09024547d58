"""Files of traces, each reduced to counts on its own. The counts are then added."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from softrel_engine import limits
from softrel_engine.errors import InputError, LimitError
from softrel_engine.fitting.requests.counts import PathCounts, Visits, bounded, counted_paths
from softrel_engine.readers.reading import Guesses, ReadError, Reading, counted, guessing
from softrel_engine.readers.tables.batch import Batch
from softrel_engine.readers.tables.source import Source, name_of
from softrel_engine.readers.traces import nesting
from softrel_engine.readers.traces.found import Traces
from softrel_engine.readers.traces.reader import note_similar_names, open_traces, read_log
from softrel_engine.readers.traces.spans import span_batches

_DEPTHS = {str(order): str(order) for order in range(1, limits.ORDER + 1)}
_MOST_NOTES = 12
_FRAGMENTS = {"skip": "Are left out", "count": "Count as requests"}


@dataclass
class _Tally:
    kind: str = ""
    paths: dict[bool, PathCounts] = field(default_factory=dict)  # by whether their traces have an entry span
    guesses: Guesses = field(default_factory=Guesses)
    spans: Counter[str] = field(default_factory=Counter)
    unbroken: Traces | None = None

    def add(self, rooted: bool, paths: PathCounts) -> None:
        self.paths[rooted] = bounded([*filter(None, [self.paths.get(rooted)]), paths])


@dataclass(frozen=True, eq=False)
class Counted:
    paths: PathCounts
    reading: Reading
    caveat: str
    unbroken: Traces | None
    """The events themselves, if they are one sequence with no start and no end."""


def count_traces(batch: Batch, choices: Mapping[str, str], order: int) -> Counted:
    is_alone = len(batch.sources) == 1
    with guessing(choices) as guesses:
        order = int(guesses.choose("depth", "Highest order counted", _DEPTHS, str(order)))
        whole = _Tally(guesses=guesses)
        for part in batch.each(partial(_tally, choices=dict(choices), order=order, is_alone=is_alone)):
            if whole.paths and _has_outcomes(part) != _has_outcomes(whole):
                raise InputError(
                    "Some of the files say which requests failed, and some do not. Give one kind."
                )
            whole.kind, whole.unbroken = whole.kind or part.kind, part.unbroken
            whole.spans += part.spans
            guesses.absorb(part.guesses, _MOST_NOTES)
            for rooted, paths in part.paths.items():
                whole.add(rooted, paths)
        paths = _without_fragments(whole, is_alone)
        note_similar_names(paths.names, guesses)
        if paths.order < order:
            guesses.note(f"The paths vary so much that they were counted only up to order {paths.order}.")
        caveat = nesting.overlap_caveat(whole.spans["overlaps"], whole.spans["all"]) if whole.spans else ""
        return Counted(
            paths, guesses.reading(_summary(whole, paths, len(batch.sources))), caveat, whole.unbroken
        )


def _tally(source: Source, choices: Mapping[str, str], order: int, is_alone: bool) -> _Tally:
    try:
        with guessing(choices) as guesses:
            tally = _Tally(guesses=guesses)
            for rooted, visits in _visits(source, tally, is_alone):
                tally.add(rooted, counted_paths(visits, order))
            if not tally.paths:
                raise InputError(nesting.NO_SPANS)
            return tally
    except (ReadError, LimitError) as error:
        if not is_alone:
            error.args = (f"In {name_of(source) or 'one of the tables'}: {error}",)
        raise


def _visits(source: Source, tally: _Tally, is_alone: bool) -> Iterator[tuple[bool, Visits]]:
    upload = open_traces(source, tally.guesses)
    if found := span_batches(upload):
        tally.kind, batches = found
        for spans in batches:
            walk = nesting.walked(spans, tally.guesses)
            tally.spans += Counter(all=len(spans.parents), overlaps=walk.overlaps)
            yield from nesting.requests_of(walk, tally.guesses).items()
    else:
        tally.kind, runs = read_log(upload)
        tally.unbroken = runs if runs.unbroken and is_alone else None
        yield True, Visits(runs.names, runs.codes, runs.ends, runs.durations, runs.unit)


def _has_outcomes(tally: _Tally) -> bool:
    return next(iter(tally.paths.values())).has_outcomes


def _without_fragments(whole: _Tally, is_alone: bool) -> PathCounts:
    """A trace that is split between files counts once, in the file that holds its entry span."""
    if len(whole.paths) == 2:
        rooted, others = (int(whole.paths[each].requests().sum()) for each in (True, False))
        # Where hardly any has one, the callers are not traced.
        guess = "count" if is_alone or others > 100 * rooted else "skip"
        if whole.guesses.choose("fragments", "Traces without an entry span", _FRAGMENTS, guess) == "skip":
            whole.guesses.caution(
                f"Left out: {counted(others, 'part')} of traces whose entry span is not in the same file. "
                "The share that succeeds is not affected, but a failure that began in such a part is put on "
                "its caller."
            )
            return whole.paths[True]
    return bounded(list(whole.paths.values()))


def _summary(whole: _Tally, paths: PathCounts, files: int) -> str:
    requests, kind = paths.requests().sum(axis=0), whole.kind + f" in {files:,} files" * (files > 1)
    size = counted(whole.spans["all"], "span") if whole.spans else counted(int(paths.visits().sum()), "event")
    runs = (
        ""
        if whole.unbroken
        else f"{counted(int(np.sum(requests)), 'request' if paths.has_outcomes else 'run')}, "
    )
    return f"{kind}: {runs}{size} and {counted(len(paths.names), 'component')}."
