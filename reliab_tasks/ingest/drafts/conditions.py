"""Names the drafted conditions, and writes those of a type. Columns on one scale are one question."""

from dataclasses import replace

from ..sheets.questions import Question
from ..tables.grades import level_of
from .asking import Asker
from .concepts import own_words
from .config_text import Line
from .dating import NONE
from .earlier import Earlier
from .measures import Measure
from .scale import Scale, confirmed
from .scales import named_grades, ranks_of

_LONGEST_LABEL = 50  # characters
_MOST_WORDS = 4  # in a name


def name_conditions(scales: dict[Measure, Scale], earlier: Earlier | None, asker: Asker) -> None:
    """Columns of one kind are one condition, unless they rate different parts of the same elements."""
    parts = {measure: own_words(measure.called) for measure in scales}
    for measure, scale in scales.items():
        rivals = [
            other
            for other in scales
            if other is not measure
            and scales[other].name == scale.name
            and not other.elements.isdisjoint(measure.elements)
            if parts[other] != parts[measure] or other.sheet is measure.sheet or _ends(scales[other]) != _ends(scale)
        ]
        is_alone = not rivals or not (
            parts[measure] or any(other.sheet is measure.sheet and not parts[other] for other in rivals)
        )
        measure.name = scale.name if is_alone else " ".join(measure.called.replace("_", " ").split())
        if (
            not is_alone
            and scale.name == "wear"
            and "wear" not in measure.fields[0].header.lower()
            and measure.label != measure.stem
        ):
            measure.name = f"{measure.name} ({measure.sheet.title})"
    for measure in list(scales) if earlier else ():
        _continue(measure, scales, earlier, asker)  # type: ignore[arg-type]


def draft_conditions(
    kind: str, scales: dict[Measure, Scale], earlier: Earlier | None, asker: Asker
) -> dict[str, object]:
    """The type's `conditions`, without those that the config has."""
    known = (
        earlier.portfolio.element_types[kind].conditions if earlier and kind in earlier.portfolio.element_types else {}
    )
    by_name: dict[str, list[Measure]] = {}
    for measure in scales:
        if measure.name and measure.name not in known:
            by_name.setdefault(measure.name, []).append(measure)
    alike: dict[object, list[str]] = {}
    for name, measures in by_name.items():
        alike.setdefault(_family(_one_scale([scales[own] for own in measures])), []).append(name)
    conditions: dict[str, object] = {}
    for names in alike.values():
        measures = [measure for name in names for measure in by_name[name]]
        scale, called = (
            _one_scale([scales[own] for own in measures]),
            list(dict.fromkeys(own.called for own in measures)),
        )
        label = called[0].replace("_", " ")
        if len(names) == 1 and label != names[0] and len(label) <= _LONGEST_LABEL:
            scale = replace(scale, settings=scale.settings | {"label": label})
        line = confirmed(scale, f"element_types.{kind}.conditions.{names[0]}", called, asker)
        # The same value again is written as an alias, so that one edit serves them all.
        conditions |= {name: line if name == names[0] else Line(line.value) for name in names}
    return {"conditions": conditions} if conditions else {}


def _continue(measure: Measure, scales: dict[Measure, Scale], earlier: Earlier, asker: Asker) -> None:
    """Asks whether a later sheet's column is a condition of the config, if its values lie on that one's scale."""
    fitting = []
    for problem in earlier.portfolio.element_types.values():
        for name, own in problem.conditions.items():
            if measure.is_numeric and not own.grades:
                fits = ((measure.numbers >= min(own.ends)) & (measure.numbers <= max(own.ends))).mean() > 0.9
            else:
                fits = (
                    sum(count for text, count in measure.texts.items() if level_of(own, text) >= min(own.ends))
                    > 0.9 * measure.texts.sum()
                )
            fitting += [name] * bool(fits and name not in fitting)
    if fitting:
        stated = earlier.portfolio.reading.year_columns if measure.by_date else None
        guess = next((name for name in fitting if name in (measure.name, scales[measure].name, stated)), NONE)
        key = f"reading.year_columns.{measure.sheet.path}" if measure.by_date else f"columns.{measure.spellings[0]}"
        question = Question(
            f'Which condition of the config is "{measure.called}"?',
            key,
            [*fitting, NONE],
            [f"It holds {measure.fields[0].examples()}."],
            guess,
        )
        answer, measure.comment = asker.settle(question)
        if answer != NONE:
            measure.name = answer
            return
    while measure.name in (*earlier.portfolio.condition_names, *earlier.portfolio.variable_names):
        measure.name = f"{measure.name}_2"


def _ends(scale: Scale) -> object:
    return (
        scale.settings.get("unit"),
        "grades" in scale.settings,
        scale.settings.get("best", 0) > scale.settings.get("worst", 0),
    )


def _family(scale: Scale) -> object:
    """Equal for scales that can be one."""
    if ranks_of(scale):
        return "usual grades"
    return repr({key: value for key, value in scale.settings.items() if key != "words"})


def _one_scale(scales: list[Scale]) -> Scale:
    """The widest, with the grades and words of all."""
    if all(map(ranks_of, scales)):
        return named_grades({text: rank for scale in scales for text, rank in ranks_of(scale).items()})
    widest = max(
        scales,
        key=lambda scale: (
            len(scale.settings.get("grades", ())) + abs(scale.settings.get("worst", 0) - scale.settings.get("best", 0))
        ),
    )
    words = {text: level for scale in scales for text, level in scale.settings.get("words", {}).items()}
    return replace(widest, settings=widest.settings | ({"words": words} if words else {}))
