"""Puts the ledger's questions on what a draft does not read."""

from ..sheets.questions import Question
from .asking import Asker
from .config_text import ConfigText, Line, flow_text

ALL = "all"
_MOST_OFFERED = 100  # lines for one question


def settle_unread(questions: list[Question], config: ConfigText, asker: Asker) -> list[Question]:
    """The questions that stay open. Their answers are written into the config, commented out.

    They have no guess: what is not read stays a doubt until the user says otherwise.
    """
    left, spellings = [], {}
    for question in questions:
        answer = asker.ask(question).strip() if asker.ask else ""
        if question.entries:
            left += _dismiss(question, answer, config)
        elif answer in question.choices:
            config.add({"reading": {"ids": {question.key.removeprefix("reading.ids."): answer}}})
        else:
            left.append(question)
            spellings[question.key.removeprefix("reading.ids.")] = question.choices[0]
    if spellings:
        config.suggest("reading", f"ids: {flow_text(spellings)}", "if these are the same, remove the first #")
    return left


def _dismiss(question: Question, answer: str, config: ConfigText) -> list[Question]:
    """The answer is "all", or some of the choices, each on a line. What is left of the question is returned."""
    rest = Question(question.ask, question.key)
    for choice, why, entry in zip(question.choices, question.evidence, question.entries, strict=True):
        if answer == ALL or choice in answer.split("\n"):
            config.add({"reading": {"dismiss": [Line(entry)]}})
        else:
            rest.choices.append(choice)
            rest.evidence.append(why)
            rest.entries.append(entry)
    for entry, why in list(zip(rest.entries, rest.evidence, strict=True))[:_MOST_OFFERED]:
        config.offer_to_dismiss(Line(entry, why))
    return [rest] if rest.choices else []
