"""Gives each sheet its role, and sorts what it records into quantities and conditions."""

from dataclasses import dataclass, field

import pandas as pd

from ...messages import message
from ..sheets.directory import Directory
from ..sheets.questions import Question
from .asking import Asker, it_holds
from .concepts import QUANTITIES, SUBJECTS, concepts, hints
from .dating import settle_date
from .earlier import Earlier
from .forms import settle_elements, settle_form
from .links import link
from .measurements import of_damage
from .measures import Measure, elements_of, measures_of
from .registers import directory_of, find_registers
from .scale import Scale
from .scales import is_judged, labelled_scale
from .sheets import KNOWN, Sheet
from .unlabelled import scales_by_header

_ONCE = 0.9  # of the rows of a list of elements are of different ones; our own choice


@dataclass
class Findings:
    """What the sheets record."""

    registers: list[Sheet]  # that list the structures, with or without their years built
    built: pd.Series  # the year, by structure
    quantities: list[Measure] = field(default_factory=list)  # numbers that may be variables
    scales: dict[Measure, Scale] = field(default_factory=dict)
    states: list[Measure] = field(default_factory=list)  # technical states
    unknown: list[Measure] = field(default_factory=list)  # which may yet be grades; quantities among them

    @property
    def used(self) -> list[Measure]:
        """Those that the types have given a name."""
        return [measure for measure in dict.fromkeys((*self.quantities, *self.scales, *self.states)) if measure.name]


def find(sheets: list[Sheet], earlier: Earlier | None, asker: Asker) -> Findings:
    """What the sheets record, once their ids, dates and elements are settled."""
    known = earlier.directory if earlier else directory_of([])
    registers = find_registers(sheets, known, asker)
    directory = directory_of(registers, known)
    for sheet in sheets:
        link(sheet, directory)
    linked = [sheet for sheet in sheets if sheet.is_linked]
    if earlier:
        registers += _lists_grown([sheet for sheet in linked if sheet not in registers], directory)
    findings = Findings(registers, _years_built(registers, earlier))
    for sheet in linked:
        settle_form(sheet)
        settle_date(sheet, findings.built, asker)
        settle_elements(sheet, asker)

    measures = {sheet: measures_of(sheet) for sheet in linked if not sheet.is_log}
    may_list_elements = not earlier or earlier.lists_elements
    for sheet, found in measures.items():
        others = [other for other in measures if other is not sheet]
        if may_list_elements and _lists_elements(sheet, found, others, asker):
            sheet.add_role("elements")
        for measure in _totals(found, earlier, asker):
            _sort(measure, earlier, findings)
    findings.scales |= scales_by_header(findings.unknown, findings.scales, findings.built)
    return findings


def _lists_grown(sheets: list[Sheet], directory: Directory) -> list[Sheet]:
    """The later sheets that give years built, and have some structures that the config's lists lack."""
    grown = [
        sheet
        for sheet in sheets
        if sheet.meaning("built") and (directory.match(list(set(sheet.owners[sheet.live]))) < 0).any()
    ]
    for sheet in grown:
        sheet.add_role("structures")
    return grown


def _years_built(registers: list[Sheet], earlier: Earlier | None) -> pd.Series:
    years = [earlier.built] if earlier else []
    for sheet in registers:
        if built := sheet.meaning("built"):
            years.append(pd.Series(built.years[sheet.live], sheet.owners[sheet.live]))
    return pd.concat(years).groupby(level=0).first() if years else pd.Series([], dtype=float)


def _lists_elements(sheet: Sheet, measures: list[Measure], others: list[Sheet], asker: Asker) -> bool:
    """A list has each element once and no date, and either says what it is or stands beside dated surveys."""
    if not sheet.has_elements or any(measure.is_dated or "measured" in measure.hints for measure in measures):
        return False
    if sheet.is_dated or len(set(elements_of(sheet, sheet.live))) < _ONCE * sheet.live.sum():
        return False
    if "elements" in hints(sheet.title):
        return True
    if not any(other.is_dated and other.has_elements for other in others):
        return False
    if sheet.meaning("type") or any(map(_is_from_drawings, measures)):
        return True
    if not any(measure.is_numeric for measure in measures) or any(map(_evident_scale, measures)):
        return False
    # Sizes from the drawings, taken for today's readings, would hide those of the surveys.
    seen = message('"{sheet}" has each element once, and no dates.', sheet=sheet.title)
    ask = " ".join([seen, message("Does it hold design values, as the drawings give them?")])
    evidence = [message("If it holds readings, give it a column of dates, and draft anew.")]
    return asker.settle(Question(ask, "inputs.elements", ["yes", "no"], evidence, "yes"))[0] == "yes"


def _totals(measures: list[Measure], earlier: Earlier | None, asker: Asker) -> list[Measure]:
    """A sheet's measures, without those of changes. One with no total beside it is asked about, and is not guessed."""

    def about(measure: Measure) -> frozenset[str]:
        return concepts(measure.label) & SUBJECTS or concepts(measure.label) & QUANTITIES

    readings = [own for own in measures if own.is_numeric and about(own) and "design" not in own.hints]
    changes = [own for own in readings if own.is_change and not (earlier and earlier.reads(own))]
    totalled = {about(own) for own in readings if own not in changes}
    left_out = []
    for measure in changes:
        if about(measure) in totalled or not _holds_totals(measure, asker):
            left_out.append(measure)
            measure.sheet.changes.append(measure.called)
    return [own for own in measures if own not in left_out]


def _holds_totals(measure: Measure, asker: Asker) -> bool:
    seen = message('"{header}" speaks of a change or a rate.', header=measure.called)
    ask = " ".join([seen, message("Is each reading nevertheless the whole amount to its date?")])
    evidence = [it_holds(measure.fields[0]), message("If not, it is not read: add a column of totals.")]
    answer, _ = asker.settle(Question(ask, f"columns.{measure.fields[0].header}", ["yes", "no"], evidence, "no"))
    return answer == "yes"


def _sort(measure: Measure, earlier: Earlier | None, findings: Findings) -> None:
    """Puts the measure among the findings, as what its own values and header show it to be."""
    sheet = measure.sheet
    first = measure.fields[0]
    is_list = "elements" in sheet.roles
    if earlier and earlier.reads(measure):
        if not is_list:
            sheet.add_role("surveys")
        for own in measure.fields:
            own.meaning = own.meaning or KNOWN
    elif first.is_technical_state and not sheet.meaning("variable"):
        findings.states.append(measure)
        if not (is_list or "structures" in sheet.roles):
            sheet.add_role("surveys")
    elif scale := _evident_scale(measure):
        findings.scales[measure] = scale
    else:
        findings.unknown.append(measure)
        if measure.class_of or ((measure.is_numeric or first.sides) and not is_judged(measure)):
            measure.is_design = is_list or _is_from_drawings(measure)
            if not measure.is_design or _can_be_design_value(measure, earlier):
                findings.quantities.append(measure)


def _evident_scale(measure: Measure) -> Scale | None:
    if measure.class_of:
        return None
    if measure.is_numeric and not measure.only_describes:
        return of_damage(measure)
    return labelled_scale(measure)


def _is_from_drawings(measure: Measure) -> bool:
    """Classes, nominal sizes and loads are, and so is what a list of structures gives once and with no date."""
    if measure.class_of:
        return True
    if "measured" in measure.hints:
        return False
    first = measure.fields[0]
    if "design" in measure.hints or "load" in concepts(measure.label) or first.sides:
        return True
    is_surveyed = measure.sheet.meaning("date") or first.known.date or len(measure.fields) > 1
    return measure.sheet.is_register and (measure.only_describes or not is_surveyed)


def _can_be_design_value(measure: Measure, earlier: Earlier | None) -> bool:
    """It needs a column of its own in a row of an element or of a whole structure."""
    sheet = measure.sheet
    is_of_elements = sheet.has_elements and (not earlier or earlier.lists_elements)
    return not sheet.meaning("variable") and (sheet.is_register or is_of_elements)
