"""How a file was understood: every guess is a choice that the analyst can see and overrule."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from softrel_engine.errors import InputError, LimitError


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


@dataclass(frozen=True)
class Reading:
    summary: str
    choices: tuple[Choice, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def questions(self) -> list[Choice]:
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
        self._answers = dict(answers or {})
        self._choices: dict[str, Choice] = {}
        self._notes: list[str] = []

    def answer(self, key: str, options: Mapping[str, str]) -> str | None:
        """What the analyst chose. An answer left over from another file counts as none."""
        answer = self._answers.get(key)
        return answer if isinstance(answer, str) and answer in options else None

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

    def choose_many(self, key: str, label: str, options: Mapping[str, str], doubt: str = "") -> list[str]:
        """The options that the analyst kept; all of them until then."""
        kept = [value for value in str(self._answers.get(key, "")).split("\n") if value in options]
        if doubt and not kept:
            self.note(doubt)
        self._choices[key] = Choice(
            key, label, dict(options), "\n".join(kept), bool(doubt and not kept), many=True
        )
        return kept or list(options)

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

    def reading(self, summary: str) -> Reading:
        return Reading(summary, tuple(self._choices.values()), tuple(self._notes))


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
