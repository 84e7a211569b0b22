"""The message that tells of a run's news."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..store.reader import RunReader
from .change_words import by_structure
from .language import Language
from .terms import CATEGORIES

_MOST_NAMED = 10


@dataclass(frozen=True)
class Message:
    title: str
    text: str


@dataclass(frozen=True)
class News:
    """`standing` is that of the run's pages."""

    reader: RunReader
    words: Language
    standing: pd.DataFrame
    report: Path

    def message(self, structure_ids: list[str]) -> Message:
        """Of these structures, which have the worst first."""
        words, run = self.words, self.reader.run
        _ = words.text
        named = structure_ids[:_MOST_NAMED]
        why = {own["structure_id"]: own["why"][0] for own in by_structure(words, self.reader.changes(named))}
        rows = self.standing.set_index("structure_id").loc[named]
        lines = [_("Newly critical or below target, as of {date}, the worst first:", date=words.date(run.as_of)), ""]
        lines += [self._line(own, row, why.get(own, "")) for own, row in rows.iterrows()]
        if more := len(structure_ids) - len(named):
            lines.append(f"- {_('and {count} more', count=words.number(more, 0))}")
        counts = self.standing["category"].value_counts()
        in_all = [f"{_(name)}: {words.number(counts[own], 0)}." for own, name in CATEGORIES.items() if own in counts]
        lines += ["", " ".join([_("In the whole portfolio:"), *in_all]), _("Report: {path}", path=self.report)]
        count = words.number(len(structure_ids), 0)
        title = _("{portfolio}: structures that newly need action: {count}", portfolio=run.name, count=count)
        return Message(_one_line(title), "\n".join(lines))

    def _line(self, structure_id: str, row: Any, why: str) -> str:
        _ = self.words.text
        name = next((own for own in (row["name"], row["address"]) if pd.notna(own)), None)
        called = f"{structure_id} ({name})" if name else structure_id
        closed = f" ({_('Not in use')})" if row["in_use"] is False else ""
        fact = row["fact"] if pd.notna(row["fact"]) else ""
        beta, target = row["beta_projected"], row["beta_target"]
        low = f", β {self.words.beta(beta, target)} < {self.words.number(target)}" if beta < target else ""
        return _one_line(f"- {called}: {_(CATEGORIES[row['category']])}{closed}{low}. {fact} {why}")


def trial_message(words: Language, portfolio: str) -> Message:
    title = words.text("{portfolio}: a trial message", portfolio=portfolio)
    return Message(_one_line(title), words.text("This is a trial, and tells of no structure. News will come this way."))


def _one_line(text: str) -> str:
    return " ".join(text.split())
