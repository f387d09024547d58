"""Plain text in elements that render Markdown."""

import re
from collections.abc import Iterable

import streamlit as st

from softrel_engine.analyses.result import Note

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Links, emoji, icons and arrows are found after escapes are undone, so only a code span stops them.
_FOUND_DESPITE_ESCAPES = re.compile(r"://|www\.|\S@\S|:[\w+/-]+:|<-|->|--|[<>~]=", re.IGNORECASE)


def literal(text: str) -> str:
    """Markdown that shows exactly `text`, on one line."""
    return " ".join(_word(word) for word in text.split())


def _word(word: str) -> str:
    if not _FOUND_DESPITE_ESCAPES.search(word):
        return _PUNCTUATION.sub(r"\\\g<0>", word)
    fence = "`" * (1 + max(map(len, re.findall("`+", word)), default=0))
    return f"{fence} {word} {fence}"


def show_problem(message: str) -> None:
    st.error(literal(message), icon=":material/error:")


def show_notes(notes: Iterable[Note]) -> None:
    """Warnings stand out; the rest is small print."""
    remarks = []
    for note in dict.fromkeys(notes):
        if note.level == "warning":
            st.warning(literal(note.text), icon=":material/warning:")
        else:
            remarks.append(f":material/info: {literal(note.text)}")
    if remarks:
        st.caption("  \n".join(remarks))
