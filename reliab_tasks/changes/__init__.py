"""Which structures changed between two stored runs, and why."""

from .causes import changes_between

__all__ = ["changes_between"]
