"""Asks for a drafted type's variables as drawings give them: a class, a characteristic value or a size."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...messages import message
from ...model.characteristic import score_of, value_at
from ...model.decisions import USUAL_PERIOD
from ...model.materials import Material, materials, strength_of
from ...model.variable import Variable
from ..cells.numbers import is_bare_number
from ..sheets.questions import Question
from .asking import Asker, typed_number
from .built_in import in_unit_of
from .concepts import concepts
from .config_text import Line
from .measures import Element, Measure

Classes = dict[str, float | str]
_NEAR = 1.5  # times: readings further than that from a type's example replace it as the guess; our own choice
_MOST_NAMED = 4  # columns, in a question
# By the `why` of an ambiguous name in materials.yaml.
_UNCLEAR = {
    "it may name the cube or the cylinder": message("It is unclear: it may name the cube or the cylinder."),
    "the class of a visual grade depends on the species": message(
        "It is unclear: the class of a visual grade depends on the species."
    ),
    "a Russian mark is in kgf/cm² and a European class in MPa": message(
        "It is unclear: a Russian mark is in kgf/cm² and a European class in MPa."
    ),
}


@dataclass(frozen=True)
class Wanted:
    """A variable of a drafted type, and what the sheets hold for that type's elements."""

    key: str  # in the config
    name: str
    variable: Variable
    is_coded: bool  # whether drawings give it by a class or a characteristic value
    measures: list[Measure]
    elements: set[Element]

    @property
    def called(self) -> str:
        """Its label and its unit."""
        return ", in ".join(filter(None, [self.variable.label, self.variable.unit]))

    @property
    def own(self) -> list[Measure]:
        """The measures that are of it."""
        return [measure for measure in self.measures if self.name in (measure.name or "").split(" x ")]

    @property
    def columns(self) -> list[Measure]:
        """Those of them that are design values."""
        return [measure for measure in self.own if measure.is_design]

    @property
    def is_covered(self) -> bool:
        """Whether a column gives it for every element."""
        return any(measure.covers(self.elements) for measure in self.columns)


def variable_entry(wanted: Wanted, asker: Asker) -> object | None:
    """What stands under its name in the config. None where a column gives all that is needed.

    A built-in type's values are an example's, so each is a guess until the user gives their own.
    """
    names = _class_lines(wanted, asker)
    classes = {name: _class_or_number(str(line.value)) for name, line in names.items()}
    line = _line(wanted, classes, asker)
    if not (line and names):
        return line
    given = line.value if isinstance(line.value, dict) else {"class": line.value}
    entry: dict[str, object] = {key: Line(value, line.comment) for key, value in given.items()}
    return entry | {"classes": {name: Line(classes[name], own.comment) for name, own in names.items()}}


def _line(wanted: Wanted, classes: Classes, asker: Asker) -> Line | None:
    """The user's value, or the guess. Beside a full column, it only says in which terms that is."""
    worst = _worst_in_columns(wanted, classes)
    if wanted.is_covered and not wanted.is_coded:
        return None
    if wanted.is_covered and worst:
        comment = f"{wanted.called}. Its column is read in these terms, and an empty cell takes this, the worst there."
        return Line(_settings(worst, wanted), comment)
    spare = {measure.spellings[0]: measure for measure in _spare_columns(wanted)}
    guess, evidence = _guess(wanted)
    evidence += _about_a_whole_load(wanted)
    if wanted.columns:
        header = wanted.columns[0].called
        evidence.append(message('It serves the elements with no value under "{header}".', header=header))
    if spare:
        headers = ", ".join(f'"{header}"' for header in list(spare)[:_MOST_NAMED])
        evidence.append(
            message("If a column gives it, assign that column to {name}: {headers}.", name=wanted.name, headers=headers)
        )
    question = Question(_what_is_asked(wanted), wanted.key, [], evidence, worst or guess)
    answer, comment = asker.settle(question, lambda typed: None if typed in spare else _check(wanted, classes, typed))
    if answer not in spare:
        return Line(_settings(answer, wanted), comment or wanted.called)
    spare[answer].be(wanted.name, wanted.variable, is_sure=True)
    spare[answer].is_characteristic = wanted.is_coded
    return _line(wanted, classes, asker)


def _what_is_asked(wanted: Wanted) -> str:
    """The question. Each wording is a whole sentence, so that it can be translated."""
    label = wanted.variable.label or wanted.name
    unit = wanted.variable.unit
    is_load = wanted.variable.kind == "load"
    material = _material_of(wanted)
    if material and material.classes:
        return _ask_for_class(label, unit, is_mean=material.names == "mean")
    if wanted.is_coded:
        return _ask_for_characteristic(label, unit, is_load)
    return _ask_for_mean(label, unit, is_load)


def _ask_for_class(label: str, unit: str | None, is_mean: bool) -> str:
    if is_mean:
        if unit:
            return message("{label}, in {unit}: what is its class, or its mean value?", label=label, unit=unit)
        return message("{label}: what is its class, or its mean value?", label=label)
    if unit:
        return message("{label}, in {unit}: what is its class, or its characteristic value?", label=label, unit=unit)
    return message("{label}: what is its class, or its characteristic value?", label=label)


def _ask_for_characteristic(label: str, unit: str | None, is_load: bool) -> str:
    if is_load:
        if unit:
            return message(
                "{label}, in {unit}: what is its characteristic value, with no partial factor?", label=label, unit=unit
            )
        return message("{label}: what is its characteristic value, with no partial factor?", label=label)
    if unit:
        return message("{label}, in {unit}: what is its characteristic value?", label=label, unit=unit)
    return message("{label}: what is its characteristic value?", label=label)


def _ask_for_mean(label: str, unit: str | None, is_load: bool) -> str:
    if is_load:
        if unit:
            return message("{label}, in {unit}: what is its mean?", label=label, unit=unit)
        return message("{label}: what is its mean?", label=label)
    if unit:
        return message("{label}, in {unit}: what is it as designed?", label=label, unit=unit)
    return message("{label}: what is it as designed?", label=label)


def _check(wanted: Wanted, classes: Classes, answer: str) -> None:
    """Raises a ValueError that says what to type instead."""
    if _is_a_name(answer, wanted):
        strength_of(answer, wanted.variable.material or "", classes)
        return
    value = typed_number(answer)
    # A load of 0 is written as a constant, which would leave the numbers of a column with no scatter.
    is_no_load = value == 0 and wanted.variable.kind == "load" and not wanted.columns
    if wanted.is_coded and value <= 0 and not is_no_load:
        raise ValueError("Type a number above 0.")


def _settings(answer: str, wanted: Wanted) -> object:
    """The answer as the config writes it."""
    if _is_a_name(answer, wanted):
        return answer if answer[0].isalpha() else {"class": answer}
    value = typed_number(answer)
    if wanted.is_coded:
        return {"characteristic": value} if value else 0
    variable = wanted.variable
    if variable.kind == "load" and not variable.is_constant:
        return {"mean": value, "cov": round(variable.design_std / variable.design_mean, 3)}
    return {"mean": value}


def _guess(wanted: Wanted) -> tuple[str, list[str]]:
    """The type's example, or what the readings show if that is far from it; and the evidence."""
    variable = wanted.variable
    readings = [own.numbers * (in_unit_of(own, variable) or 1) for own in wanted.own if not own.is_design]
    mean = variable.design_mean
    evidence = []
    if readings:
        low, middle, high = np.quantile(np.concatenate(readings), [0, 0.5, 1])
        evidence.append(message("The readings run from {low:.3g} to {high:.3g}.", low=low, high=high))
        if middle > 0 and not mean / _NEAR < middle < mean * _NEAR:
            mean = _rounded(middle)
    if not wanted.is_coded:
        return f"{mean:g}", evidence
    characteristic = _characteristic_of(variable) * mean / variable.design_mean
    material = _material_of(wanted)
    if not (material and material.classes):
        return f"{_rounded(characteristic):g}", evidence
    family = [name for name in material.classes if name[0] == next(iter(material.classes))[0]]
    return min(family, key=lambda name: abs(material.classes[name] - characteristic)), evidence


def _characteristic_of(variable: Variable) -> float:
    score = score_of(variable.basis, variable.period or USUAL_PERIOD)
    if score is None:
        return variable.design_mean
    mean = np.array([variable.design_mean])
    return float(value_at(variable.law, mean, np.array([variable.design_std]), variable.bounds, score)[0])


def _about_a_whole_load(wanted: Wanted) -> list[str]:
    """Of a variable load, where the column of the permanent one does not say that it is only that."""
    loads = [own for own in wanted.measures if own.variable and own.variable.basis == "permanent"]
    unclear = [own for own in loads if own.is_design and "permanent" not in concepts(own.label)]
    if wanted.variable.basis != "yearly" or not unclear:
        return []
    return [
        message('This is added to "{header}".', header=unclear[0].called),
        message(
            "If that is the whole load, make {name} a plain 0: "
            "its variable part then has the lower factor and scatter of a permanent load.",
            name=wanted.name,
        ),
    ]


def _spare_columns(wanted: Wanted) -> list[Measure]:
    """The columns of design values that nothing reads, and that have its unit and a size that it can have."""
    low, high = wanted.variable.plausible_ends
    free = [own for own in wanted.measures if own.is_design and own.is_numeric and own.unit and not own.name]
    factors = {} if wanted.columns else {own: in_unit_of(own, wanted.variable) for own in free}
    return [own for own, factor in factors.items() if factor and low <= np.median(own.numbers) * factor <= high]


def _worst_in_columns(wanted: Wanted, classes: Classes) -> str | None:
    """The weakest class or strength, or the greatest load, that the type's elements have."""
    if not wanted.is_coded:
        return None
    material = _material_of(wanted)
    values: dict[str, float] = {}
    for measure in wanted.columns:
        rows = measure.rows_on(wanted.elements)
        numbers = measure.fields[0].numbers[rows] * (in_unit_of(measure, wanted.variable) or 1)
        values |= {f"{value:.4g}": value for value in np.unique(numbers[numbers > 0]) if measure.is_numeric}
        names = _names_in(measure, wanted)
        values |= {name: own for name in names if material and (own := material.strength(name, classes))}
    worst = max if wanted.variable.kind == "load" else min
    return worst(values, key=values.__getitem__, default=None)


def _class_lines(wanted: Wanted, asker: Asker) -> dict[str, Line]:
    """What the ambiguous and the unknown names in its columns stand for. An unknown one gets no guess."""
    material = _material_of(wanted)
    lines: dict[str, Line] = {}
    if material is None:
        return lines
    for measure in wanted.columns:
        for name in _names_in(measure, wanted):
            if material.strength(name, dict.fromkeys(lines, 1)):
                continue
            ask = message(
                'Which class, or what strength in MPa, is "{text}" under "{header}"?', text=name, header=measure.called
            )
            key = f"{wanted.key}.classes.{name}"
            if unclear := material.ambiguity(name):
                question = Question(ask, key, unclear.choices, [_UNCLEAR[unclear.why]], unclear.choices[0])
            else:
                question = Question(ask, key, [], [message("Until that is given, its rows are rejected.")])
            answer, comment = asker.settle(question, partial(_check, wanted, {}))
            if answer:
                lines[name] = Line(answer, comment)
    return lines


def _names_in(measure: Measure, wanted: Wanted) -> list[str]:
    """The texts that a column of classes has for the type's elements."""
    cells = measure.fields[0].column.cells()[measure.rows_on(wanted.elements)] if measure.class_of else ()
    return [text for text in dict.fromkeys(cells) if not is_bare_number(text)]


def _material_of(wanted: Wanted) -> Material | None:
    return materials()[wanted.variable.material] if wanted.is_coded and wanted.variable.material else None


def _is_a_name(answer: str, wanted: Wanted) -> bool:
    return _material_of(wanted) is not None and not is_bare_number(answer)


def _class_or_number(answer: str) -> float | str:
    return typed_number(answer) if is_bare_number(answer) else answer


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
