"""How a file was understood: every guess is a choice that the analyst can see and overrule."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from softrel_engine.errors import InputError, LimitError

_TELLING = {"sheet", "kind", "column", "layout", "date_order", "group", "errors"}


@dataclass(frozen=True)
class Choice:
    """One guess. Pass `{key: value}` as a reader's `choices` to overrule it."""

    key: str
    label: str
    options: Mapping[str, str]
    """Each value, with its label for people."""
    value: str | None
    """The value used, or None if the analyst has to choose."""
    ambiguous: bool = False
    many: bool = False
    """If so, the value holds several options, one a line."""
    question: str = ""
    """Set while the file does not settle a guess that changes the answer. Figures wait for the analyst."""
    main: bool = False
    """Whether most analysts will want to make it, as a filter by type."""

    @property
    def is_telling(self) -> bool:
        """Whether it says what the data are, or is in doubt. The other guesses are rarely wrong."""
        return self.ambiguous or self.key in _TELLING

    @property
    def shown(self) -> str:
        """The value, for people."""
        values = (self.value or "").splitlines() if self.many else [self.value or ""]
        return ", ".join(self.options.get(value, value) for value in values)


@dataclass(frozen=True)
class Reading:
    """How a file was understood.

    Attributes:
        summary: what was found, in one sentence.
        notes: what was assumed, adjusted or left out.
        choices: the guesses. Each has a `key`, the `value` used and the other `options`. To overrule one,
            pass `choices={key: option}` to the reader.

    Example:
        >>> import io
        >>> reading = read_matrix(io.BytesIO(b"from,to,rate\\nweb,db,4\\ndb,web,2.5")).reading
        >>> {choice.key: choice.value for choice in reading.choices}["kind"]
        'rates'
    """

    summary: str
    choices: tuple[Choice, ...] = ()
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    """Those of the notes that whoever reads the answer must know too."""

    @property
    def questions(self) -> list[Choice]:
        """The choices that the file does not settle, and that change the answer."""
        return [choice for choice in self.choices if choice.question]

    def __str__(self) -> str:
        return "\n".join([self.summary, *self.notes])


class ReadError(InputError):
    """A file cannot be read. `reading` holds the choices met so far: another value may mend it."""

    def __init__(self, message: str, reading: Reading | None = None) -> None:
        super().__init__(message)
        self.reading = reading or Reading("The file could not be read.")


class Guesses:
    """Collects the choices and notes of one reading, and lets the analyst's answers prevail."""

    def __init__(self, answers: Mapping[str, str] | None = None) -> None:
        if answers is not None and not isinstance(answers, Mapping):
            raise InputError('Pass the choices as a dictionary, such as {"delimiter": "comma"}.')
        self.answers = {key: value for key, value in (answers or {}).items() if isinstance(value, str)}
        self._cautions: list[str] = []
        self._choices: dict[str, Choice] = {}
        self._notes: list[str] = []
        self.tallies: dict[tuple[str, str], int] = {}
        """The sums of `tally`, by text and noun."""

    def answer(self, key: str, options: Mapping[str, str]) -> str | None:
        """What the analyst chose. An answer left over from another file counts as none."""
        answer = self.answers.get(key)
        return answer if answer in options else None

    def choose(
        self,
        key: str,
        label: str,
        options: Mapping[str, str],
        guess: str,
        doubt: str = "",
        *,
        unsettled: bool = False,
    ) -> str:
        """The answer, or else the guess. A `doubt` marks the guess as ambiguous and becomes a note.

        If it is `unsettled`, pages and `analyse` put the doubt to the analyst before they give figures.
        """
        answer = self.answer(key, options)
        ambiguous = answer is None and bool(doubt)
        if ambiguous:
            self.note(doubt)
        value = guess if answer is None else answer
        self._choices[key] = Choice(
            key, label, dict(options), value, ambiguous, question=doubt if ambiguous and unsettled else ""
        )
        return value

    def choose_many(
        self, key: str, label: str, options: Mapping[str, str], guess: Sequence[str]
    ) -> list[str]:
        """The options that the analyst kept, or else those guessed."""
        answer = self.answers.get(key)
        kept = [value for value in (guess if answer is None else answer.split("\n")) if value in options]
        self.record_many(key, label, options, kept)
        return kept

    def record_many(
        self, key: str, label: str, options: Mapping[str, str], kept: Sequence[str], *, main: bool = False
    ) -> None:
        self._choices[key] = Choice(key, label, dict(options), "\n".join(kept), many=True, main=main)

    def confirm(self, key: str, label: str, guess: bool, doubt: str = "") -> bool:
        """`choose` between yes and no."""
        return self.choose(key, label, {"yes": "Yes", "no": "No"}, "yes" if guess else "no", doubt) == "yes"

    def ask(self, key: str, label: str, options: Mapping[str, str], question: str) -> str:
        """The answer, where no guess is safe. Without one, reading stops with `question`."""
        answer = self.answer(key, options)
        self._choices[key] = Choice(
            key, label, dict(options), answer, answer is None, question=question if answer is None else ""
        )
        if answer is None:
            raise InputError(question)
        return answer

    def note(self, text: str) -> None:
        if text not in self._notes:
            self._notes.append(text)

    def tally(self, text: str, count: int, noun: str) -> None:
        """A note such as “Left out as repeats: 3 spans.”, whose counts add up over parts and files."""
        if count:
            self.tallies[text, noun] = self.tallies.get((text, noun), 0) + count

    def caution(self, text: str) -> None:
        self.note(text)
        self._cautions.append(text)

    def absorb(self, other: "Guesses", most_notes: int) -> None:
        """Takes in another file's reading. Its choices count where they are new, or a question."""
        self._choices |= {
            key: c for key, c in other._choices.items() if key not in self._choices or c.question
        }
        for text in other._notes:
            if len(self._notes) < most_notes and text not in self._notes:
                (self.caution if text in other._cautions else self.note)(text)
        for (text, noun), count in other.tallies.items():
            self.tally(text, count, noun)

    def reading(self, summary: str) -> Reading:
        sums = [f"{text}: {counted(count, noun)}." for (text, noun), count in self.tallies.items()]
        return Reading(summary, tuple(self._choices.values()), (*self._notes, *sums), tuple(self._cautions))


@contextmanager
def guessing(choices: Mapping[str, str] | None) -> Iterator[Guesses]:
    """The frame of every reader: an InputError inside leaves as a ReadError with the choices so far."""
    guesses = Guesses(choices)
    try:
        yield guesses
    except LimitError:
        raise
    except InputError as error:
        raise ReadError(str(error), guesses.reading("The file could not be read.")) from None


def counted(number: int, noun: str) -> str:
    """“1 row”, “1,200 rows”."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
