"""A drafted condition, and the question that confirms it."""

from dataclasses import dataclass, field, replace
from typing import Any

from ...errors import InputError
from ...messages import message
from ...model.condition import THRESHOLDS, Condition
from ...model.yaml_text import parse_yaml
from ..sheets.questions import Question
from .asking import Asker
from .config_text import Line, flow_text

_ASKED = ("grades", "best", "worst", *THRESHOLDS)
_MOST_NAMED = 4  # columns in a question


@dataclass(frozen=True)
class Scale:
    """One with no thresholds calls nothing adequate. `choices` are settings with thresholds that may be meant."""

    name: str
    settings: dict[str, Any]  # the keys of a condition
    evidence: list[str] = field(default_factory=list)
    choices: list[dict[str, Any]] = field(default_factory=list)
    is_by_labels: bool = False  # whether the inspector's own words gave its thresholds
    span: tuple[float, float] | None = None  # its least and its greatest record

    @property
    def has_thresholds(self) -> bool:
        return any(name in self.settings for name in THRESHOLDS)

    @property
    def is_measurement(self) -> bool:
        return "worse" in self.settings

    def without(self, *keys: str) -> dict[str, Any]:
        """Its other settings."""
        return {key: value for key, value in self.settings.items() if key not in keys}

    def without_thresholds(self) -> "Scale":
        """The same, with its thresholds only as the first choice."""
        if not self.has_thresholds:
            return self
        return replace(self, settings=self.without(*THRESHOLDS), choices=[self.settings, *self.choices])


def levels(*values: float) -> dict[str, Any]:
    """The best and the worst, and then any of watch, deficient and critical."""
    keys = ("best", "worst", *THRESHOLDS)
    return {key: float(value) or 0.0 for key, value in zip(keys, values, strict=False)}  # never −0


def confirmed(scale: Scale, key: str, called: list[str], asker: Asker) -> Line:
    """The line of a condition, with its ends and thresholds as the user gives them."""
    kept = scale.without(*_ASKED)

    def parsed(answer: str) -> dict[str, Any]:
        try:
            given = parse_yaml(f"own: {{{answer.strip('{}')}}}", "").value["own"]
            if not given.keys() & {"grades", "best"}:
                given = _asked(scale.settings) | given
            given |= kept
            Condition.model_validate(given)
        except (InputError, ValueError):
            raise ValueError("Type thresholds on the scale, from better to worse: deficient: 4, critical: 2") from None
        return given

    names = named_in_question(called)
    evidence = [*span_in_words(scale), *scale.evidence]
    guess = flow_text(_asked(scale.settings))
    choices = [flow_text(own) for own in scale.choices]
    if scale.has_thresholds:
        ask = message("{headers}: are this scale and its thresholds right?", headers=names)
        question = Question(ask, key, [guess, *choices], evidence, guess)
    else:
        ask = message("{headers}: is this the scale, and which values are `deficient` and `critical`?", headers=names)
        note = message("Until they are given, nothing is called adequate.")
        if choices:
            note += " " + message("Perhaps {settings}.", settings=choices[0])
        question = Question(ask, key, choices, [*evidence, note], guess)
    answer, comment = asker.settle(question, parsed)
    return Line(parsed(answer) if not comment else scale.settings, comment)


def named_in_question(called: list[str]) -> str:
    """The first few of these columns, quoted, and the count of the rest. It has no words, so it suits any language."""
    called = list(dict.fromkeys(called))
    names = ", ".join(f'"{name}"' for name in called[:_MOST_NAMED])
    return f"{names}, … (+{len(called) - _MOST_NAMED})" if len(called) > _MOST_NAMED else names


def span_in_words(scale: Scale) -> list[str]:
    """A sentence on its least and its greatest record, if they are known."""
    if scale.span is None:
        return []
    low, high = (own or 0.0 for own in scale.span)  # never −0
    return [message("The records run from {low:.4g} to {high:.4g}.", low=low, high=high)]


def _asked(settings: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name in _ASKED}
