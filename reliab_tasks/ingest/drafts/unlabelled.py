"""Which columns are grades, of those whose own words do not say so."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...messages import message
from ..sheets.questions import Question
from .asking import Asker, column_with
from .concepts import hints
from .forms import reads_gauges
from .good_end import correlation, records_of
from .measures import Measure
from .merit import weighed
from .numbered_scales import LONGEST_RATING, usual_range
from .scale import Scale
from .scales import damage_of, is_judged, labelled_scale, unlabelled_scale
from .sheets import REPEATING

# All are our own choice.
_MOST_CHOICES = 6
_ROWS_TO_A_GRADE = 5  # on average, before two columns are taken to go together
_LEVELS_SEEN = 0.7  # of those in its range, or a scale has gaps
_ALL_DIFFERENT = 0.9  # of the values, as of lengths
_FEW = 20  # values, which may all differ by chance
_CLEAR_SCORE = 3.0  # standard errors
_MERIT = {
    "short scale of numbers": 2.5,
    "words": 1.5,
    "long scale of numbers": 1.0,
    "changes with time": 1.0,
    "share of rows filled": 1.0,
    "each standard error with age": 0.5,
    "over two words": 0.5,
    "place from the left": 0.5,
    "two numbers only": -0.5,
    "all different": -1.0,
    "gaps": -1.5,
}


def scales_by_header(unknown: list[Measure], known: dict[Measure, Scale], built: pd.Series) -> dict[Measure, Scale]:
    """The scales of those whose header says that they are grades. The `known` may show their good end."""
    damages = {own.called: damage_of(own, scale) for own, scale in known.items() if scale.has_thresholds}
    labelled = [own for own, scale in known.items() if scale.is_by_labels]
    judged = [own for own in unknown if is_judged(own) and _may_be_a_grade(own)]
    any_varies = any(len(own.texts) > 1 for own in (*judged, *known))
    found = {}
    for measure in judged:
        if twin := next((own for own in labelled if _only_repeats(measure, own)), None):
            measure.fields[0].mean(REPEATING, f'it repeats "{twin.called}"')
            continue
        is_idle = any_varies and len(measure.texts) == 1 and "condition" not in hints(measure.label)
        if is_idle or not (scale := unlabelled_scale(measure, built, damages)):
            continue
        if any(own.sheet is measure.sheet for own in labelled):
            # Beside the inspector's own words for the worst, no guess of ours calls a structure critical.
            scale = replace(scale, settings=scale.without("critical"))
        found[measure] = scale
    return found


def scale_by_values(unknown: list[Measure], built: pd.Series, asker: Asker) -> dict[Measure, Scale]:
    """The likeliest grade, where no header is understood. It gets no thresholds, as it may be none."""
    scales = {}
    for measure in unknown:
        first = measure.fields[0]
        if measure.only_describes or first.is_flag or first.is_counter or len(measure.texts) < 2:
            continue
        if first.is_amount and reads_gauges(measure.sheet):  # the widths of cracks are no grades
            continue
        if scale := labelled_scale(measure) or unlabelled_scale(measure, built, {}):
            scales[measure] = scale
    if not scales:
        return {}
    likeliest: dict[str, Measure] = {}  # one header may stand on the sheet of each year
    for measure in sorted(scales, key=lambda measure: -_merit(measure, scales[measure], built)):
        likeliest.setdefault(measure.called, measure)
    ranked = list(likeliest.values())[:_MOST_CHOICES]
    question = Question(
        " ".join([message("No header is known to us as a condition."), message("Which column records it?")]),
        f"columns.{ranked[0].fields[0].header}",
        [measure.called for measure in ranked],
        [column_with(measure.called, measure.fields[0].examples()) for measure in ranked],
        ranked[0].called,
    )
    answer, comment = asker.settle(question)
    chosen = [measure for measure in scales if measure.called == answer]
    for measure in chosen:
        measure.comment = comment
        measure.is_design = False
    return {measure: scales[measure].without_thresholds() for measure in chosen}


def _merit(measure: Measure, scale: Scale, built: pd.Series) -> float:
    """A grade has few levels with no gaps, changes with age and time, and is written after what describes."""
    sheet = measure.sheet
    signs: dict[str, float] = {
        "share of rows filled": measure.rows[sheet.live].mean(),
        "place from the left": sheet.fields.index(measure.fields[0]) / len(sheet.fields),
    }
    if measure.is_numeric:
        top = max(scale.settings["best"], scale.settings["worst"])
        is_short = 1 < top <= LONGEST_RATING
        values = np.unique(np.minimum(measure.numbers, usual_range(measure.numbers)[1]))
        has_gaps = not measure.fields[0].is_amount and len(values) < _LEVELS_SEEN * (np.ptp(values) + 1)
        levels_of_elements = records_of(measure).groupby(["structure", "element"])["value"].nunique()
        _, score = correlation(damage_of(measure, scale), built)
        signs |= {
            "short scale of numbers": is_short,
            "long scale of numbers": not is_short,
            "changes with time": levels_of_elements.max() > 1,
            "each standard error with age": min(abs(score), _CLEAR_SCORE),
            "two numbers only": len(values) <= 2,
            "all different": len(values) > max(_ALL_DIFFERENT * len(measure.numbers), _FEW),
            "gaps": has_gaps and top <= LONGEST_RATING,
        }
    else:
        signs |= {"words": True, "over two words": len(measure.texts) > 2}
    return weighed(signs, _MERIT)


def _may_be_a_grade(measure: Measure) -> bool:
    """Unknown words under "State" or "Category" are more often no grades."""
    is_ordered = measure.is_numeric or measure.fields[0].is_coded
    return is_ordered or measure.by_date or "condition" in hints(measure.label)


def _only_repeats(measure: Measure, grades: Measure) -> bool:
    """Whether it is those grades again, as numbers."""
    fields = [*measure.fields, *grades.fields]
    if measure.sheet is not grades.sheet or len(fields) > 2 or fields[0] is fields[1]:
        return False
    cells = [own.column.cells()[measure.rows] for own in fields]
    pairs = pd.DataFrame(dict(enumerate(cells))).drop_duplicates()
    is_one_to_one = bool((pairs.nunique() == len(pairs)).all())
    return is_one_to_one and 1 < len(pairs) <= measure.rows.sum() / _ROWS_TO_A_GRADE
