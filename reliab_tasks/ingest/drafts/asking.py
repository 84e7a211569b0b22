"""What the files cannot tell: asked if someone is there to answer, and otherwise guessed and marked."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ...messages import message
from ..cells.numbers import AmbiguousNumbers, number_in
from ..sheets.questions import Question
from .sheets import Drafted

GUESS = "GUESS."  # opens the comment of a line that is not confirmed
NONE = "none"  # the choice that takes none of the others
# Gives the answer to a question, or an empty text to leave it open.
Ask = Callable[[Question], str]
Check = Callable[[str], object]


@dataclass
class Asker:
    """Puts questions, and keeps those that stay open."""

    ask: Ask | None = None
    open: list[Question] = field(default_factory=list)

    def settle(self, question: Question, check: Check | None = None) -> tuple[str, str]:
        """The answer or else the guess, and the comment for its line.

        `check` raises a ValueError that says what is wrong with an answer. Without it, that is one of the choices.
        """
        asked = question
        while self.ask and (answer := self.ask(asked).strip()):
            try:
                (check or _one_of(question.choices))(answer)
            except ValueError as error:
                asked = replace(question, ask=str(error))
            else:
                return answer, ""
        self.open.append(question)
        return question.guess or "", " ".join([GUESS, question.ask, *question.evidence])


def choose_column(ask: str, meaning: str, found: list[Drafted], shown: Callable[[Drafted], str], asker: Asker) -> None:
    """Asks which of these columns has the meaning, if any. The first is the guess, and `shown` gives the evidence."""
    if not found:
        return
    headers = [own.header for own in found]
    evidence = [shown(own) for own in found]
    answer, why = asker.settle(Question(ask, f"columns.{headers[0]}", [*headers, NONE], evidence, headers[0]))
    if answer in headers:
        found[headers.index(answer)].mean(meaning, why)


def it_holds(column: Drafted) -> str:
    """The evidence on the column that a question is about: its commonest texts."""
    return message("It holds {texts}.", texts=column.examples())


def column_with(header: str, texts: str) -> str:
    """The evidence on one of several columns. `texts` are quoted already."""
    return message('"{header}": {texts}.', header=header, texts=texts)


def typed_number(answer: str) -> float:
    """The number that the user typed."""
    try:
        value = math.nan if any(map(str.isalpha, answer.lower().replace("e", ""))) else number_in(answer, None)
    except AmbiguousNumbers:
        value = math.nan
    if math.isnan(value):
        raise ValueError("Type a number, such as 1250.5, with no unit.")
    return value


def _one_of(choices: list[str]) -> Check:
    def check(answer: str) -> None:
        if answer not in choices:
            raise ValueError(f"Type one of: {', '.join(choices)}.")

    return check
