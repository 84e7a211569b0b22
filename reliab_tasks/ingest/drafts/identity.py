"""Which column tells the structures apart. It is no measurement, flag, date or grade, and hardly a count of rows."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ..cells.findings import grade_of
from ..sheets.directory import loose_id
from ..sheets.fields import MOSTLY, NEARLY_ALL
from ..sheets.harmless import only_describes
from ..sheets.questions import Question
from .asking import Asker
from .concepts import QUANTITIES, SUBJECTS, concepts
from .sheets import Drafted, Sheet, joined

_NAMING = {"id", "structure", "name", "address"}
_CONSISTENT = 0.9  # of the structures have one year built. This and the merits below are our own choice.
_CLEAR_LEAD = 2.5  # in merit, over a column that would give other structures
_MOST_PAIRED = 8  # columns that are tried two at a time
_MOST_CHOICES = 5
_LONGEST_CODE = 20  # characters


@dataclass(eq=False)
class Candidate:
    fields: list[Drafted]
    groups: np.ndarray  # of each row of data, the number of its structure
    merit: float
    is_supported: bool  # by its header, or by other sheets that cite it
    is_explained: bool = False  # whether it is clear why any structure has several rows

    @property
    def called(self) -> str:
        return " + ".join(own.header for own in self.fields)

    @property
    def count(self) -> int:
        return int(self.groups.max()) + 1

    @property
    def is_unique(self) -> bool:
        return self.count >= NEARLY_ALL * len(self.groups)


def candidates(sheet: Sheet, others: list[Sheet]) -> list[Candidate]:
    """What may be the sheet's id, the likeliest first: one column, or else two together."""
    labels = [own for own in sheet.free() if can_name(own)]
    found = [own for field in labels if (own := _candidate([field], sheet, others))]
    if not any(own.merit > 0 and own.is_explained for own in found):
        pairs = combinations([own for own in labels if not own.is_unique][:_MOST_PAIRED], 2)
        found += [own for pair in pairs if (own := _candidate(list(pair), sheet, others)) and own.is_explained]
    if not any(own.is_explained or own.fields[0].hints & _NAMING for own in found):
        return []
    found.sort(key=lambda own: -own.merit)
    # A code that goes with a repeated name or address is the steadier of the two.
    twins = [own for own in found[1:] if not own.is_unique and own.count == found[0].count and _is_code(own.fields[0])]
    if twins and not _is_code(found[0].fields[0]) and not _cited(found[0].fields, others):
        twins[0].merit, twins[0].is_supported = found[0].merit + 0.1, found[0].is_supported
    return sorted(found, key=lambda own: -own.merit)


def settle_id(sheet: Sheet, found: list[Candidate], asker: Asker) -> None:
    """Takes the best, and asks unless something supports it and no other is near."""
    best, why = found[0], "it tells the structures apart"
    rivals = [
        own for own in found[1:] if own.is_explained and abs(own.count - best.count) > (1 - NEARLY_ALL) * best.count
    ]
    if not best.is_supported or any(own.merit > best.merit - _CLEAR_LEAD for own in rivals):
        shown = found[:_MOST_CHOICES]
        question = Question(
            f'Which column of "{sheet.title}" tells the structures apart?',
            f"columns.{best.fields[0].header}",
            [own.called for own in shown],
            [f'"{own.called}" gives {own.count:,} in {len(own.groups):,} rows.' for own in shown],
            best.called,
        )
        answer, why = asker.settle(question)
        best = next(own for own in shown if own.called == answer)
    for own in best.fields:
        own.meaning, own.why = "structure_id", why if own is best.fields[0] else "the two together are the id"


def can_name(field: Drafted) -> bool:
    """Whether its values could be the names of things."""
    if (
        field.is_amount
        or (field.is_coded and not field.hints & _NAMING)
        or field.is_technical_state
        or field.sides
        or field.known.date
    ):
        return False
    is_called_an_id = field.standard in ("structure_id", "element_id") or "id" in field.hints
    if (field.is_flag or field.is_dates) and not (is_called_an_id and "date" not in field.hints):
        return False
    says_something = concepts(field.header) & (QUANTITIES | SUBJECTS) or field.hints & {"judged", "lat", "lon"}
    is_graded = len(field.counts) > 1 and all(map(grade_of, field.counts.index))
    return not (says_something or is_graded or field.standard in ("remark", "description", "series"))


def tells_apart(groups: np.ndarray, sheet: Sheet, fields: list[Drafted]) -> bool:
    """Whether hardly two rows of one group have the same cells in these columns."""
    keys = pd.DataFrame({place: own.carried_down()[sheet.live] for place, own in enumerate(fields)} | {-1: groups})
    return bool(keys.duplicated().mean() <= 1 - _CONSISTENT)


def is_constant_within(groups: np.ndarray, sheet: Sheet, field: Drafted) -> bool:
    """Whether nearly every group has one value of it."""
    pairs = pd.DataFrame({"group": groups, "cell": field.column.cells()[sheet.live]})[field.filled[sheet.live]]
    pairs = pairs.drop_duplicates()
    return pairs["group"].nunique() >= _CONSISTENT * len(pairs)


def _candidate(fields: list[Drafted], sheet: Sheet, others: list[Sheet]) -> Candidate | None:
    first, built = fields[0], sheet.meaning("built")
    is_standard, is_single = first.standard == "structure_id", len(fields) == 1
    filled = first.filled[sheet.live]
    is_written_once = bool(filled[0] and first.is_unique and filled.mean() < MOSTLY and first.hints & _NAMING)
    if not (filled.mean() >= MOSTLY or is_written_once or is_standard):
        return None
    own = Candidate(fields, pd.factorize(joined(fields)[sheet.live])[0], 0.0, False)
    is_unique = own.is_unique or (is_single and first.is_unique and not is_written_once)
    hints = set().union(*(field.hints for field in fields))
    words = 4 * is_standard + 2 * ("id" in hints) + len(hints & (_NAMING - {"id"}))
    describes = any(only_describes(field, in_list=True) for field in fields)
    if describes and not words and (first.is_numeric or not is_unique):
        return None
    if not is_unique and (
        (built and not is_constant_within(own.groups, sheet, built)) or (own.count < 2 and not words)
    ):
        return None
    cited = _cited(fields, others)
    repeats = 0.0 if is_unique else _merit_of_repeats(own, sheet)
    counts_rows = is_single and first.is_counter and not {"id", "structure"} <= hints
    numbers_rows = is_single and "counter" in hints and (first.is_numeric or not _is_code(first))
    may_be_a_size = first.is_numeric and not words and len({len(text) for text in first.counts.index}) > 1
    own.merit = sum(
        [
            words,
            6 * (cited and not numbers_rows),
            3 if is_unique else repeats + own.count / len(own.groups),
            -2 * counts_rows,
            -4 * numbers_rows,
            -3 * may_be_a_size,
            -4 * ("element" in hints and "structure" not in hints),
            0.5 * _is_code(first),
            -0.1 * min(sheet.fields.index(first), 10),
            -1 * (not is_single),
        ]
    )
    # A bare "id" of numbers is as often that of a record, and repeats with no reason may be those of a district.
    is_a_key = first.is_numeric and len(first.header.strip("_")) <= 2
    is_told = words > 0 and not (numbers_rows or is_a_key) and (is_unique or repeats > 0 or is_written_once)
    own.is_supported = is_single and (is_standard or cited or is_told)
    own.is_explained = is_unique or repeats > 0 or own.is_supported
    return own


def _merit_of_repeats(own: Candidate, sheet: Sheet) -> float:
    """A structure stands in several rows for a reason, such as dates or elements, and keeps its other facts."""
    others = [field for field in sheet.fields if field not in own.fields and field.filled.any()]
    dates = [field for field in others if field.is_dates and field.meaning is None]
    parts = [f for f in others if f.hints & {"element", "variable"} and can_name(f) and not f.is_unique]
    reasons = [[field] for field in (*dates, *parts)] + [[day, part] for day in dates[:2] for part in parts[:2]]
    if own.count < 2 or not any(tells_apart(own.groups, sheet, reason) for reason in reasons):
        return 0.0
    facts = (f for f in others if (len(f.counts) > own.count / 3 and len(f.counts) > 1) or f.meaning == "built")
    return 5.0 if any(is_constant_within(own.groups, sheet, field) for field in facts) else 1.5


def _cited(fields: list[Drafted], others: list[Sheet]) -> bool:
    """Whether another sheet is called by one of its values, or has a column of them."""
    if not others:
        return False
    keys = {loose_id(text, True) for text in set(joined(fields))}
    cites = (
        np.mean([loose_id(text, True) in keys for text in field.counts.index]) >= 0.5
        for other in others
        for field in other.fields
        if field.filled.any()
        and not field.is_flag
        and (not field.is_numeric or field.hints & {"id", "structure"} or field.header == fields[0].header)
    )
    return any(loose_id(other.title, True) in keys for other in others) or any(cites)


def _is_code(field: Drafted) -> bool:
    return not field.is_counter and field.share(rf"^\S{{1,{_LONGEST_CODE}}}$") >= NEARLY_ALL
