"""The three ways to state an architecture model: by rates, by probabilities and by counts."""

from collections.abc import Iterable
from typing import Any, Self

from softrel_engine.models.architecture.arguments import component_names, per_pair
from softrel_engine.models.architecture.flow import Flow, flow_from_probabilities, flow_from_rates
from softrel_engine.models.architecture.rounding import normalised_rows, rescaled_rows
from softrel_engine.models.architecture.solution import Solution
from softrel_engine.models.architecture.system import describe_system


class Constructors:
    """The part of ArchitectureModel that checks its inputs, once."""

    def __init__(
        self,
        transition_rates: Any,
        *,
        initial: Any = None,
        primary_rates: Any = 0,
        secondary_rates: Any = 0,
        primary_on_transfer: Any = 0,
        secondary_on_transfer: Any = 0,
        restart: Any = None,
        names: Iterable[object] | None = None,
        stages: Any = 1,
        stage_ratio: Any = 1,
        failure_per_visit: Any = 0,
        recovery_times: Any = 0,
        end_rates: Any = 0,
    ) -> None:
        notes: list[str] = []
        labels = component_names(transition_rates, names, "transition rates")
        self._describe(
            flow_from_rates(transition_rates, labels, notes, end_rates),
            notes,
            initial=initial,
            primary_rates=primary_rates,
            secondary_rates=secondary_rates,
            primary_on_transfer=primary_on_transfer,
            secondary_on_transfer=secondary_on_transfer,
            restart=restart,
            stages=stages,
            stage_ratio=stage_ratio,
            failure_per_visit=failure_per_visit,
            recovery_times=recovery_times,
        )

    @classmethod
    def from_probabilities(
        cls, matrix: Any, visit_times: Any, *, names: Iterable[object] | None = None, **options: Any
    ) -> Self:
        """A model from transition probabilities and mean visit times; `options` are the constructor's.

        Rounded rows are rescaled, with a note. A component with no way out ends the run, and the next run
        starts by the user profile. Any other self-loop repeats the visit. Neither can fail as a transfer.
        """
        notes: list[str] = []
        what = "transition probabilities"
        labels = component_names(matrix, names, what)
        chances = rescaled_rows(per_pair(matrix, labels, what), labels, what, notes)
        model = cls.__new__(cls)
        model._describe(flow_from_probabilities(chances, visit_times, labels, notes), notes, **options)
        return model

    @classmethod
    def from_counts(
        cls, matrix: Any, visit_times: Any, *, names: Iterable[object] | None = None, **options: Any
    ) -> Self:
        """As `from_probabilities`, from the number of times that each transition was seen."""
        labels = component_names(matrix, names, "transition counts")
        chances = normalised_rows(per_pair(matrix, labels, "transition counts"))
        return cls.from_probabilities(chances, visit_times, names=labels, **options)

    @property
    def names(self) -> tuple[str, ...]:
        """The components, in the order of every result."""
        return self._solution.system.flow.names

    @property
    def transfers(self) -> list[tuple[str, str]]:
        """The pairs of components between which control passes."""
        flow = self._solution.system.flow
        return [(flow.names[i], flow.names[j]) for i, j in zip(flow.sources, flow.targets, strict=True)]

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed or adjusted in reading the inputs, in plain sentences."""
        return self._notes

    def _describe(self, flow: Flow, notes: list[str], **options: Any) -> None:
        self._solution = Solution(describe_system(flow, notes, **options))
        self._notes = tuple(notes)
