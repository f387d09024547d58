"""Tells the formats of traces apart."""

from collections.abc import Mapping
from dataclasses import replace

from softrel_engine.errors import quoted
from softrel_engine.json_text import is_json
from softrel_engine.readers.reading import counted, guessing
from softrel_engine.readers.recognise import require_kind
from softrel_engine.readers.tables.names import loose
from softrel_engine.readers.tables.source import Source, load
from softrel_engine.readers.traces import event_log, nesting, sequences, spans
from softrel_engine.readers.traces.found import Traces

_LAYOUTS = {
    "runs": "One run a line",
    "log": "Event log: one event a row",
    "unbroken": "One unbroken sequence",
}


def read_traces(source: Source, *, choices: Mapping[str, str] | None = None) -> Traces:
    """Read a sequence of runs, each a list of component names.

    >>> import io
    >>> list(read_traces(io.BytesIO(b"login search pay\\nlogin pay")))
    [['login', 'search', 'pay'], ['login', 'pay']]
    """
    with guessing(choices) as guesses:
        upload = load(source, guesses, "runs")
        require_kind(upload, ("traces",))
        if upload.is_text and is_json(upload.text) and not sequences.is_lists(upload.text):
            kind, found = spans.read_spans(upload.text)
            traces = nesting.runs_of(found, guesses)
        else:
            lines = sequences.Lines(upload)
            guess, doubt = event_log.guess_layout(lines.top)
            if lines.is_indexed_column:
                guess, doubt = "unbroken", "The numbered rows were read as one unbroken sequence."
            layout = guesses.choose("layout", "Layout", _LAYOUTS, guess, doubt)
            traces = (
                event_log.read_log(upload) if layout == "log" else lines.runs(unbroken=layout == "unbroken")
            )
            kind = _LAYOUTS[layout].partition(":")[0]
        spellings: dict[str, str] = {}
        for name in traces.names:
            if (other := spellings.setdefault(loose(name), name)) != name and not name[-1:].isdecimal():
                guesses.note(f"{quoted(other)} and {quoted(name)} were kept as different components.")
                break
        sizes = [counted(len(traces.codes), "event"), counted(len(traces.names), "component")]
        runs = "" if traces.unbroken else f"{counted(len(traces), 'run')}, "
        return replace(traces, reading=guesses.reading(f"{kind}: {runs}{' and '.join(sizes)}."))
