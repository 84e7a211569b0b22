"""What only the owner of the files can say."""

from dataclasses import dataclass, field


@dataclass
class Question:
    """An answer sets the config's `key`. With no `choices`, it is typed."""

    ask: str
    key: str
    choices: list[str] = field(default_factory=list)
    evidence: list[str] = field(default_factory=list)
    guess: str | None = None  # what stands in the config until it is answered
    entries: list[object] = field(
        default_factory=list
    )  # if any choices may be ticked: what each adds to the list at `key`
