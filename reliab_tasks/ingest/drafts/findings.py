"""Gives each sheet its role, and sorts what it records into quantities and conditions."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..sheets.directory import Directory
from ..sheets.questions import Question
from .asking import Asker
from .built_in import fits_any
from .concepts import concepts, hints
from .dating import settle_built, settle_date
from .earlier import Earlier
from .good_end import correlation, records_of
from .layout import directory_of, find_registers, link, settle_elements, settle_form
from .measurements import of_damage
from .measures import Measure, elements_of, measures_of
from .scale import Scale
from .scales import damage_of, is_judged, labelled_scale, unlabelled_scale, usual_range, without_thresholds
from .sheets import Sheet

_MOST_CHOICES = 6


@dataclass
class Findings:
    registers: list[Sheet]  # that list the structures, with or without their years built
    built: pd.Series  # the year, by structure
    quantities: list[Measure] = field(default_factory=list)  # numbers that may be variables
    scales: dict[Measure, Scale] = field(default_factory=dict)
    states: list[Measure] = field(default_factory=list)  # technical states
    unknown: list[Measure] = field(default_factory=list)

    @property
    def used(self) -> list[Measure]:
        """Those that the types have given a name."""
        return [measure for measure in dict.fromkeys((*self.quantities, *self.scales, *self.states)) if measure.name]


def find(sheets: list[Sheet], earlier: Earlier | None, asker: Asker) -> Findings:
    """Settles the ids, dates and elements of every sheet, and sorts its other columns."""
    registers = [] if earlier else find_registers(sheets, asker)
    directory = earlier.directory if earlier else directory_of(registers)
    for sheet in sheets:
        link(sheet, directory)
    linked = [sheet for sheet in sheets if sheet.is_linked]
    registers += [sheet for sheet in linked if earlier and _adds_structures(sheet, directory)]
    findings = Findings(registers, earlier.built if earlier else _years_built(registers))
    for sheet in linked:
        settle_form(sheet)
        settle_date(sheet, findings.built, asker)
        settle_elements(sheet, asker)
    measures = {sheet: measures_of(sheet) for sheet in linked if not {"defects", "events"} & {*sheet.roles}}
    for sheet, found in measures.items():
        others = [other for other in measures if other is not sheet]
        is_list = (not earlier or earlier.lists_elements) and _lists_elements(sheet, found, others)
        sheet.roles += ["elements"] * is_list
        for measure in found:
            _sort(measure, is_list, earlier, findings)
    _add_unlabelled(findings)
    return findings


def guess_the_condition(findings: Findings, asker: Asker) -> None:
    """Where no header is understood: the likeliest grade by its values. It gets no thresholds, as it may be none."""
    scales = {
        measure: scale
        for measure in findings.unknown
        if not (
            measure.only_describes
            or measure.fields[0].is_flag
            or measure.fields[0].is_counter
            or len(measure.texts) < 2
        )
        if (scale := labelled_scale(measure) or unlabelled_scale(measure, findings.built, {}))
    }
    ranked = sorted(scales, key=lambda measure: -_merit_as_grade(measure, scales[measure], findings.built))[
        :_MOST_CHOICES
    ]
    if ranked:
        question = Question(
            "No header is known to us as a condition. Which column records it?",
            f"columns.{ranked[0].fields[0].header}",
            [measure.called for measure in ranked],
            [f'"{measure.called}": {measure.fields[0].examples()}.' for measure in ranked],
            ranked[0].called,
        )
        answer, comment = asker.settle(question)
        chosen = next(measure for measure in ranked if measure.called == answer)
        chosen.comment, findings.scales[chosen] = comment, without_thresholds(scales[chosen])


def _merit_as_grade(measure: Measure, scale: Scale, built: pd.Series) -> float:
    """A grade has few levels with no gaps, changes with age and time, and is written after what describes."""
    top = max(scale.settings.get("best", 0), scale.settings.get("worst", 0))
    if measure.is_numeric:
        values = np.unique(np.minimum(measure.numbers, usual_range(measure.numbers)[1]))
        has_gaps = not measure.fields[0].is_amount and len(values) < 0.7 * (np.ptp(values) + 1)
        merit = (2.5 if 1 < top <= 10 else 1.0) - 1.5 * (has_gaps and top <= 10) - 0.5 * (len(values) < 3)
        merit -= len(values) > max(0.9 * len(measure.numbers), 20)  # as lengths are
        changes = records_of(measure).groupby(["structure", "element"])["value"].nunique().max() > 1
        merit += min(abs(correlation(damage_of(measure, scale), built)[1]), 3) / 2 + changes
    else:
        merit = 1.5 + (len(measure.texts) > 2) / 2
    place = measure.sheet.fields.index(measure.fields[0]) / len(measure.sheet.fields)
    return merit + measure.rows[measure.sheet.live].mean() + place / 2


def _adds_structures(sheet: Sheet, directory: Directory) -> bool:
    """Whether a later sheet is a list with years built, and has structures that the config's lists lack."""
    settle_built(sheet)
    if sheet.meaning("built") and (directory.match(list(set(sheet.owners[sheet.live]))) < 0).any():
        sheet.roles.append("structures")
    return "structures" in sheet.roles


def _lists_elements(sheet: Sheet, measures: list[Measure], others: list[Sheet]) -> bool:
    """A list has each element once and no date, and either says what it is or stands beside dated surveys."""
    if not sheet.has_elements or any(measure.is_dated or "measured" in measure.hints for measure in measures):
        return False
    if sheet.is_dated or len(set(elements_of(sheet, sheet.live))) < 0.9 * sheet.live.sum():
        return False
    beside_surveys = any(other.is_dated and other.has_elements for other in others)
    is_design = bool(sheet.meaning("type")) or any("design" in measure.hints for measure in measures)
    return "elements" in hints(sheet.title) or (beside_surveys and is_design)


def _sort(measure: Measure, is_list: bool, earlier: Earlier | None, findings: Findings) -> None:
    sheet = measure.sheet
    if earlier and earlier.reads(measure):
        sheet.roles += ["surveys"] * ("surveys" not in sheet.roles and not is_list)
        for own in measure.fields:
            own.meaning = own.meaning or "known"
    elif measure.fields[0].is_technical_state and not sheet.meaning("variable"):
        findings.states.append(measure)
        sheet.roles += [] if is_list or "structures" in sheet.roles or "surveys" in sheet.roles else ["surveys"]
    elif scale := (
        of_damage(measure) if measure.is_numeric and not measure.only_describes else labelled_scale(measure)
    ):
        findings.scales[measure] = scale
    elif (measure.is_numeric or measure.fields[0].sides) and not is_judged(measure):
        is_given = "design" in measure.hints or "load" in concepts(measure.label) or bool(measure.fields[0].sides)
        # The sizes in a list with no column of dates are those of the drawings.
        is_given |= sheet.is_register and (
            measure.only_describes
            or not (sheet.meaning("date") or measure.fields[0].known.date or len(measure.fields) > 1)
        )
        measure.is_design = is_list or (is_given and "measured" not in measure.hints)
        # A design value needs a column of its own, in a row of an element or of a whole structure.
        has_place = not sheet.meaning("variable") and (
            sheet.is_register or (sheet.has_elements and (not earlier or earlier.lists_elements))
        )
        may_fit = measure.fields[0].sides or earlier or fits_any(measure) or not measure.is_design
        (findings.quantities if may_fit and (has_place or not measure.is_design) else findings.unknown).append(measure)
        findings.unknown += [measure] * (measure in findings.quantities)
    else:
        findings.unknown.append(measure)


def _add_unlabelled(findings: Findings) -> None:
    """Those whose header says that they are grades, once the others can show their good end."""
    damages = {m.called: damage_of(m, scale) for m, scale in findings.scales.items() if scale.has_thresholds}
    labelled = [measure for measure, scale in findings.scales.items() if scale.is_by_labels]
    judged = [measure for measure in findings.unknown if is_judged(measure) and _may_be_a_grade(measure)]
    varying = [measure for measure in (*judged, *findings.scales) if len(measure.texts) > 1]
    for measure in judged:
        if twin := next((own for own in labelled if _only_repeats(measure, own)), None):
            measure.fields[0].meaning, measure.fields[0].why = "dismiss", f'it repeats "{twin.called}"'
        elif measure in varying or not varying or "condition" in hints(measure.label):
            scale = unlabelled_scale(measure, findings.built, damages)
            if scale and any(own.sheet is measure.sheet for own in labelled):
                # Beside the inspector's own words for the worst, no guess of ours calls a structure critical.
                scale = replace(scale, settings={key: own for key, own in scale.settings.items() if key != "critical"})
            findings.scales |= {measure: scale} if scale else {}


def _may_be_a_grade(measure: Measure) -> bool:
    """Unknown words under "State" or "Category" are more often no grades."""
    is_ordered = measure.is_numeric or measure.fields[0].is_coded
    return is_ordered or measure.by_date or "condition" in hints(measure.label)


def _only_repeats(measure: Measure, grades: Measure) -> bool:
    """Whether it is those grades again, as numbers."""
    if (
        measure.sheet is not grades.sheet
        or len(measure.fields) + len(grades.fields) > 2
        or measure.fields == grades.fields
    ):
        return False
    cells = {name: own.fields[0].column.cells()[measure.rows] for name, own in (("own", measure), ("theirs", grades))}
    pairs = pd.DataFrame(cells).drop_duplicates()
    return measure.rows.sum() >= 5 * len(pairs) and len(pairs) > 1 and bool((pairs.nunique() == len(pairs)).all())


def _years_built(registers: list[Sheet]) -> pd.Series:
    years = [
        pd.Series(built.years[sheet.live], sheet.owners[sheet.live])
        for sheet in registers
        if (built := sheet.meaning("built"))
    ]
    return pd.concat(years).groupby(level=0).first() if years else pd.Series([], dtype=float)
