"""Undo and redo. A step is whatever changed in a draft between two runs of its page."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from softrel_engine.dashboard.draft import Draft

MOST_STEPS = 50
MOST_BYTES = 64 * 2**20


@dataclass
class History:
    """The states share their tables and files with each other and with the draft."""

    states: list["Draft"] = field(default_factory=list)
    position: int = -1

    def record(self, draft: "Draft") -> None:
        if self.states and draft.has_inputs_of(self.states[self.position]):
            self.states[self.position] = draft.snapshot()
            return
        self.states[self.position + 1 :] = [draft.snapshot()]
        # However large the files, the last step can be undone.
        while len(self.states) > MOST_STEPS + 1 or (len(self.states) > 2 and self._weight() > MOST_BYTES):
            del self.states[0]
        self.position = len(self.states) - 1

    def can_move(self, steps: int) -> bool:
        return 0 <= self.position + steps < len(self.states)

    def move(self, steps: int) -> "Draft":
        self.position += steps
        return self.states[self.position].snapshot()

    def _weight(self) -> int:
        """Of what only the history holds. Each reading has values of its own, and counts as its files do."""
        uploads = {id(upload): upload for state in self.states for upload in state.uploads.values()}
        for upload in self.states[-1].uploads.values():
            uploads.pop(id(upload), None)
        return sum(len(content) for upload in uploads.values() for _, content in upload.files)
