"""Puts the ledger's questions on what a draft does not read."""

from ..sheets.questions import Question
from .asking import Asker
from .config_text import ConfigText, Line

ALL = "all"
_MOST_OFFERED = 100  # lines for one question


def settle_unread(questions: list[Question], config: ConfigText, asker: Asker) -> list[Question]:
    """What stays open of the questions. Its entries are written into the config, commented out.

    They have no guess: what is not read stays a doubt until the user says otherwise.
    """
    left = [_settle(question, config, asker) for question in questions]
    return [question for question in left if question.choices]


def _settle(question: Question, config: ConfigText, asker: Asker) -> Question:
    """The choices that were not ticked. An answer is "all", or some of the choices, each on a line."""
    answer = asker.ask(question).strip() if asker.ask else ""
    ticked = question.choices if answer == ALL else answer.split("\n")
    key = question.key.removeprefix("reading.")
    rest = Question(question.ask, question.key)
    for choice, entry, evidence in zip(question.choices, question.entries, question.evidence, strict=True):
        addition = [Line(entry)] if key == "dismiss" else entry
        if choice in ticked:
            config.add({"reading": {key: addition}})
            continue
        rest.offer(choice, entry, evidence)
        if len(rest.choices) <= _MOST_OFFERED:
            config.offer("reading", key, addition, evidence)
    return rest
