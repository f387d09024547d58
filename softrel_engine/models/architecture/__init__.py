"""The architecture model of Ledoux and Rubino (1993)."""

from softrel_engine.models.architecture.model import ArchitectureModel

__all__ = ["ArchitectureModel"]
