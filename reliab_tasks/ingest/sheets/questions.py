"""What only the owner of the files can say."""

from dataclasses import dataclass, field


@dataclass
class Question:
    """An answer sets the config's `key`. With no `choices`, it is typed.

    With `entries`, any number of the choices may be ticked. Each then adds its entry at `key`, and has a line of
    `evidence` of its own.
    """

    ask: str
    key: str
    choices: list[str] = field(default_factory=list)
    evidence: list[str] = field(default_factory=list)
    guess: str | None = None  # what stands in the config until it is answered
    entries: list[object] = field(default_factory=list)

    def offer(self, choice: str, entry: object, evidence: str) -> None:
        """Adds a choice that may be ticked."""
        self.choices.append(choice)
        self.entries.append(entry)
        self.evidence.append(evidence)
