"""For the values that only a user's copy of an earlier template asks for, and that should cost the others nothing."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Later:
    """Markup that is made if it is printed."""

    make: Callable[[], str]

    def __html__(self) -> str:
        return self.make()
