"""What was rejected, what was used or passed over on a judgement, and what is to be asked."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ...errors import nearest
from ...messages import message
from ...model.reading import Dismissal, Reading
from ..files.table import FileTable
from .ledger import Account, Fate
from .questions import Question

LONGEST_QUOTE = 200  # characters
_SUGGESTIONS = 50  # each is a search through all the names


@dataclass
class Log:
    rejected: list[tuple[str, int, str, str, str, str | None]] = field(default_factory=list)
    notices: list[tuple[str, int | None, str | None, str, bool, str | None]] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)  # by what is asked
    accounts: dict[tuple[object, ...], Account] = field(default_factory=dict)
    _offered: set[tuple[str, str]] = field(default_factory=set)
    _first_seen: dict[str, str] = field(default_factory=dict)  # the evidence, by header
    _suggested: dict[tuple[str, object], str | None] = field(default_factory=dict)

    def account(self, table: FileTable, reading: Reading) -> Account:
        """The table's account in the ledger. A sheet that is opened twice has one."""
        key = (table.file, table.header_line, table.size, *table.headers)
        if key not in self.accounts:
            self.accounts[key] = Account(table, reading)
        return self.accounts[key]

    def note(
        self, file: str, line: int | None, text: str, structure_id: str | None = None, rule: str | None = None
    ) -> None:
        """With a `rule`, the structure is not adequate until someone has looked. If it names no structure, none is."""
        self.notices.append((file, line, structure_id, text, rule is not None, rule))

    def reject_line(self, file: str, line: int, column: str, value: str, reason: str, structure_id: str) -> None:
        """Rejects a row that a reader had taken."""
        self.rejected.append((file, line, column, value, reason, structure_id))
        for account in self.accounts.values():
            if account.table.file == file:
                account.enter_rows(account.table.lines == line, Fate.DOUBTED)

    def offer(self, ask: str, key: str, choice: str, entry: object, evidence: str) -> None:
        """Adds a choice to a question, unless it has that one. Ticked, it adds `entry` at `key`."""
        if (ask, choice) not in self._offered:
            self._offered.add((ask, choice))
            self.questions.setdefault(ask, Question(ask, key)).offer(choice, entry, evidence)

    def offer_to_dismiss(self, ask: str, choice: str, entry: object, evidence: str) -> None:
        """The same, for a question whose answers go under `reading.dismiss`."""
        self.offer(ask, "reading.dismiss", choice, entry, evidence)

    def offer_column(self, ask: str, header: str, evidence: str) -> None:
        """A header is dismissed in all sheets at once, so its evidence is that of the first sheet and of the last."""
        self.offer_to_dismiss(ask, header, header, evidence)
        if (first := self._first_seen.setdefault(header, evidence)) != evidence:
            question = self.questions[ask]
            question.evidence[question.choices.index(header)] = f"{first}; {evidence}"

    def with_suggestion(self, reason: str, word: str, known: Callable[[], Iterable[str]], scope: object = None) -> str:
        """The reason, and the known name that is nearest to the word."""
        if (word, scope) not in self._suggested and len(self._suggested) < _SUGGESTIONS:
            self._suggested[word, scope] = nearest(word[:100], known())
        return suggesting(reason, self._suggested.get((word, scope)))


def suggesting(text: str, match: str | None) -> str:
    """The text, and the name that may have been meant."""
    return text + "\n" + message('Did you mean "{name}"?', name=match) if match else text


def text_dismissed(text: str, dismissal: Dismissal | None) -> str:
    """The notice for a text that the config dismisses, with the user's note."""
    said = message('"{text}" is dismissed in the config.', text=text[:LONGEST_QUOTE])
    return with_note(said, dismissal.note if dismissal else None)


def with_note(text: str, note: str | None) -> str:
    """The user's own words follow on a line of their own."""
    return f"{text}\n{' '.join(note.split())}" if note else text
