"""How a sheet says which structure each of its rows is of."""

from itertools import permutations

import numpy as np
import pandas as pd

from ..sheets.directory import Directory
from ..sheets.titles import structure_of
from .identity import can_name, is_element
from .sheets import Drafted, Sheet, joined

# All are our own choice.
CITING = 0.5  # of a column's texts are known structures, if it cites them
_HEADER_WORTH = 0.1  # of that share, for a header that speaks of an id
_SMALL = 100  # whole numbers below it are among the ids by chance
_MOST_PAIRED = 6  # columns that are tried two at a time


def link(sheet: Sheet, directory: Directory) -> None:
    """Gives the sheet its `owners`: from a column or two, or from its own name or title."""
    if not sheet.is_linked and sheet.live.any():
        _find_citation(sheet, directory)
    if sheet.structure:
        sheet.owners = np.full(len(sheet.live), sheet.structure, object)
        return
    codes, texts = pd.factorize(sheet.cells("structure_id"))
    owners = [
        directory.structure_ids[number] if number >= 0 else directory.near(text) or text
        for number, text in zip(directory.match(list(texts)), texts, strict=True)
    ]
    sheet.owners = np.array(owners, object)[codes]


def share_known(fields: list[Drafted], directory: Directory) -> float:
    """Of the texts of these columns, those that cite a structure, or nearly."""
    if len(fields) == 1 and _may_match_by_chance(fields[0]):
        return 0.0
    texts = list(set(joined(fields)[fields[0].live]) - {""})
    if not (texts and len(directory.structure_ids)):
        return 0.0
    is_near = np.array([directory.near(text) is not None for text in texts])
    return float(np.mean(is_near | (directory.match(texts) >= 0)))


def _find_citation(sheet: Sheet, directory: Directory) -> None:
    labels = [own for own in sheet.free() if can_name(own) or own.standard == "structure_id"]
    choices = [[own] for own in labels]
    choices += [list(pair) for pair in permutations(labels[:_MOST_PAIRED], 2)]

    def merit(fields: list[Drafted]) -> float:
        is_headed = len(fields) == 1 and _is_called_an_id(fields[0])
        return share_known(fields, directory) + _HEADER_WORTH * is_headed

    best = max(choices, key=merit, default=None)
    if best and merit(best) >= CITING:
        for own in best:
            own.mean("structure_id", "its values are the structures' ids, names or addresses")
        sheet.fields.sort(key=lambda own: own is not best[0])  # the parts of an id are joined in this order
    elif len(directory.structure_ids):
        sheet.structure = structure_of(sheet.table, directory)
    elif any(map(is_element, sheet.free())):
        sheet.structure = sheet.title


def _may_match_by_chance(field: Drafted) -> bool:
    """Small whole numbers are ids only under a header that says so."""
    if field.standard == "structure_id" or not field.is_numeric:
        return False
    is_small = np.nanmax(field.numbers) < _SMALL and not field.share("^0")
    return bool(is_small and (field.hints & {"counter", "element"} or not _is_called_an_id(field)))


def _is_called_an_id(field: Drafted) -> bool:
    return field.standard == "structure_id" or bool(field.hints & {"structure", "id"})
