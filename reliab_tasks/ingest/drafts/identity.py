"""Which column tells the structures apart. It is no measurement, flag, date or grade, and hardly a count of rows."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ...messages import message
from ..cells.findings import grade_of
from ..sheets.directory import loose_id
from ..sheets.fields import MOSTLY, NEARLY_ALL
from ..sheets.harmless import only_describes
from ..sheets.questions import Question
from .asking import Asker
from .concepts import QUANTITIES, SUBJECTS, concepts
from .merit import weighed
from .sheets import Drafted, Sheet, joined

_NAMING = {"id", "structure", "name", "address"}
# All the figures here are our own choice.
_CONSISTENT = 0.9  # of the structures have one year built
_CITED = 0.5  # of the texts of another sheet's column are among the ids
_CLEAR_LEAD = 2.5  # in merit, over a column that would give other structures
_MOST_PAIRED = 8  # columns that are tried two at a time
_MOST_CHOICES = 5
_LONGEST_CODE = 20  # characters
_LAST_PLACE = 10  # columns further right are all as unlikely
_MERIT = {
    "cited by another sheet": 6.0,
    "repeats with its other facts": 5.0,
    "standard header": 4.0,
    "unique": 3.0,
    "header says id": 2.0,
    "repeats for a reason": 1.5,
    "each further naming word": 1.0,
    "code": 0.5,
    "each place to the right": -0.1,
    "two columns": -1.0,
    "counts the rows": -2.0,
    "may be a size": -3.0,
    "header says row number": -4.0,
    "header says element": -4.0,
}


@dataclass(eq=False)
class Candidate:
    """A column, or two, that may be the id."""

    fields: list[Drafted]
    groups: np.ndarray  # of each row of data, the number of its structure
    merit: float = 0.0
    is_supported: bool = False  # by its header, or by other sheets that cite it
    is_explained: bool = False  # whether it is clear why any structure has several rows

    @property
    def called(self) -> str:
        return " + ".join(own.header for own in self.fields)

    @property
    def count(self) -> int:
        return int(self.groups.max()) + 1

    @property
    def evidence(self) -> str:
        """How many structures it gives."""
        rows = len(self.groups)
        return message('"{header}" gives {count:,} in {rows:,} rows.', header=self.called, count=self.count, rows=rows)

    @property
    def is_unique(self) -> bool:
        return self.count >= NEARLY_ALL * len(self.groups)


def candidates(sheet: Sheet, others: list[Sheet]) -> list[Candidate]:
    """What may be the sheet's id, the likeliest first: one column, or else two together."""
    labels = [own for own in sheet.free() if can_name(own)]
    found = [own for field in labels if (own := _candidate([field], sheet, others))]
    if not any(own.merit > 0 and own.is_explained for own in found):
        repeating = [own for own in labels if not own.is_unique]
        pairs = [_candidate(list(pair), sheet, others) for pair in combinations(repeating[:_MOST_PAIRED], 2)]
        found += [own for own in pairs if own and own.is_explained]
    if not any(own.is_explained or own.fields[0].hints & _NAMING for own in found):
        return []
    found.sort(key=lambda own: -own.merit)
    return _with_code_first(found, others)


def _with_code_first(found: list[Candidate], others: list[Sheet]) -> list[Candidate]:
    """A code that goes with a repeated name or address is the steadier of the two."""
    best = found[0]
    twins = [own for own in found[1:] if not own.is_unique and own.count == best.count]
    code = next((own for own in twins if _is_code(own.fields[0])), None)
    if code is None or _is_code(best.fields[0]) or _cited(best.fields, others):
        return found
    code.merit = best.merit
    code.is_supported = best.is_supported
    return [code, *(own for own in found if own is not code)]


def settle_id(sheet: Sheet, found: list[Candidate], asker: Asker) -> None:
    """Takes the best, and asks unless something supports it and no other is near."""
    best = found[0]
    why = "it tells the structures apart"
    margin = (1 - NEARLY_ALL) * best.count
    rivals = [own for own in found[1:] if own.is_explained and abs(own.count - best.count) > margin]
    if not best.is_supported or any(own.merit > best.merit - _CLEAR_LEAD for own in rivals):
        shown = found[:_MOST_CHOICES]
        question = Question(
            message('Which column of "{sheet}" tells the structures apart?', sheet=sheet.title),
            f"columns.{best.fields[0].header}",
            [own.called for own in shown],
            [own.evidence for own in shown],
            best.called,
        )
        answer, why = asker.settle(question)
        best = next(own for own in shown if own.called == answer)
    for own in best.fields:
        own.mean("structure_id", why if own is best.fields[0] else "the two together are the id")


def can_name(field: Drafted) -> bool:
    """Whether its values could be the names of things."""
    if field.is_amount or field.sides or field.known.date:
        return False
    if field.is_technical_state or (field.is_coded and not field.hints & _NAMING):
        return False
    is_called_an_id = field.standard in ("structure_id", "element_id") or "id" in field.hints
    if (field.is_flag or field.is_dates) and not (is_called_an_id and "date" not in field.hints):
        return False
    says_something = concepts(field.header) & (QUANTITIES | SUBJECTS) or field.hints & {"judged", "lat", "lon"}
    is_graded = len(field.counts) > 1 and all(map(grade_of, field.counts.index))
    return not (says_something or is_graded or field.standard in ("remark", "description", "series"))


def is_element(field: Drafted) -> bool:
    """Whether it names elements. "Beam depth" and "Beam condition" say something of them."""
    if "element" not in field.hints or "kind" in field.hints:
        return False
    is_of_values = field.is_numeric or field.is_flag or field.sides
    says_something = concepts(field.header) & QUANTITIES or "judged" in field.hints
    return can_name(field) or not (is_of_values or says_something)


def tells_apart(groups: np.ndarray, sheet: Sheet, fields: list[Drafted]) -> bool:
    """Whether hardly two rows of one group have the same cells in these columns."""
    columns = [groups, *(own.carried_down()[sheet.live] for own in fields)]
    keys = pd.DataFrame(dict(enumerate(columns)))
    return bool(keys.duplicated().mean() <= 1 - _CONSISTENT)


def is_constant_within(groups: np.ndarray, sheet: Sheet, field: Drafted) -> bool:
    """Whether nearly every group has one value of it."""
    pairs = pd.DataFrame({"group": groups, "cell": field.column.cells()[sheet.live]})[field.filled[sheet.live]]
    pairs = pairs.drop_duplicates()
    return pairs["group"].nunique() >= _CONSISTENT * len(pairs)


def _candidate(fields: list[Drafted], sheet: Sheet, others: list[Sheet]) -> Candidate | None:
    """None where these columns cannot be the id."""
    first = fields[0]
    is_single = len(fields) == 1
    is_standard = first.standard == "structure_id"
    is_written_once = _is_written_once(first)
    if not (first.share_filled >= MOSTLY or is_written_once or is_standard):
        return None

    own = Candidate(fields, pd.factorize(joined(fields)[sheet.live])[0])
    hints = set().union(*(field.hints for field in fields))
    is_named = is_standard or bool(hints & _NAMING)
    is_unique = own.is_unique or (is_single and first.is_unique and not is_written_once)
    describes = any(only_describes(field, in_list=True) for field in fields)
    if describes and not is_named and (first.is_numeric or not is_unique):
        return None
    if not is_unique and not _may_repeat(own, sheet, is_named):
        return None

    is_cited = _cited(fields, others)
    has_reason = not is_unique and _has_reason_to_repeat(own, sheet)
    keeps_facts = has_reason and _keeps_other_facts(own, sheet)
    numbers_rows = is_single and "counter" in hints and (first.is_numeric or not _is_code(first))
    signs = {
        "cited by another sheet": is_cited and not numbers_rows,
        "repeats with its other facts": keeps_facts,
        "standard header": is_standard,
        "unique": is_unique,
        "header says id": "id" in hints,
        "repeats for a reason": has_reason and not keeps_facts,
        "each further naming word": len(hints & _NAMING - {"id"}),
        "code": _is_code(first),
        "each place to the right": min(sheet.fields.index(first), _LAST_PLACE),
        "two columns": not is_single,
        "counts the rows": is_single and first.is_counter and not {"id", "structure"} <= hints,
        "may be a size": first.is_numeric and not is_named and len(set(map(len, first.counts.index))) > 1,
        "header says row number": numbers_rows,
        "header says element": "element" in hints and "structure" not in hints,
    }
    own.merit = weighed(signs, _MERIT)
    if not is_unique:
        own.merit += own.count / len(own.groups)  # of two that repeat, the finer

    # A bare "id" of numbers is as often that of a record, and repeats with no reason may be those of a district.
    is_a_key = numbers_rows or (first.is_numeric and len(first.header.strip("_")) <= len("id"))
    is_told = is_named and not is_a_key and (is_unique or has_reason or is_written_once)
    own.is_supported = is_single and (is_standard or is_cited or is_told)
    own.is_explained = is_unique or has_reason or own.is_supported
    return own


def _is_written_once(field: Drafted) -> bool:
    """Whether it names each structure only in the first row of its block."""
    has_gaps = field.filled[field.live][0] and field.share_filled < MOSTLY
    return bool(has_gaps and field.is_unique and field.hints & _NAMING)


def _may_repeat(own: Candidate, sheet: Sheet, is_named: bool) -> bool:
    """The rows of one structure have one year built. One value in all rows is an id only if its header says so."""
    built = sheet.meaning("built")
    if built and not is_constant_within(own.groups, sheet, built):
        return False
    return own.count > 1 or is_named


def _has_reason_to_repeat(own: Candidate, sheet: Sheet) -> bool:
    """Whether dates, elements or both tell the rows of one structure apart."""
    others = _other_fields(own, sheet)
    dates = [field for field in others if field.is_dates and field.meaning is None]
    parts = [field for field in others if field.hints & {"element", "variable"}]
    parts = [field for field in parts if can_name(field) and not field.is_unique]
    reasons = [[field] for field in (*dates, *parts)]
    reasons += [[day, part] for day in dates[:2] for part in parts[:2]]
    return own.count > 1 and any(tells_apart(own.groups, sheet, reason) for reason in reasons)


def _keeps_other_facts(own: Candidate, sheet: Sheet) -> bool:
    """Whether the year built, or another column of many values, stays the same in the rows of one structure."""
    many = max(own.count / 3, 1)
    facts = (field for field in _other_fields(own, sheet) if len(field.counts) > many or field.meaning == "built")
    return any(is_constant_within(own.groups, sheet, field) for field in facts)


def _other_fields(own: Candidate, sheet: Sheet) -> list[Drafted]:
    return [field for field in sheet.fields if field not in own.fields and field.filled.any()]


def _cited(fields: list[Drafted], others: list[Sheet]) -> bool:
    """Whether another sheet is called by one of its values, or has a column of them."""
    if not others:
        return False
    keys = {loose_id(text, True) for text in set(joined(fields))}

    def cites(field: Drafted) -> bool:
        # Plain numbers may be among the ids by chance.
        is_telling = not field.is_numeric or field.hints & {"id", "structure"} or field.header == fields[0].header
        if field.is_flag or not (field.filled.any() and is_telling):
            return False
        return bool(np.mean([loose_id(text, True) in keys for text in field.counts.index]) >= _CITED)

    return any(loose_id(other.title, True) in keys or any(map(cites, other.fields)) for other in others)


def _is_code(field: Drafted) -> bool:
    return not field.is_counter and field.share(rf"^\S{{1,{_LONGEST_CODE}}}$") >= NEARLY_ALL
