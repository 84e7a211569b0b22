"""Which sheet lists the structures, how the others cite them, and which columns hold their elements."""

from collections.abc import Callable
from itertools import permutations

import numpy as np
import pandas as pd

from ..sheets.directory import Directory, plain_id
from ..sheets.fields import MOSTLY
from ..sheets.harmless import only_describes
from ..sheets.questions import Question
from ..sheets.titles import structure_of
from .asking import Asker
from .concepts import QUANTITIES, SUBJECTS, concepts, hints
from .dating import NONE, guess_built, settle_built
from .identity import can_name, candidates, settle_id, tells_apart
from .sheets import Drafted, Sheet, joined

_FEWEST_IN_SERIES = 5
_MOST_PAIRED = 6  # columns that are tried two at a time
_LONGEST_CODE = 10  # characters, on average: longer texts describe


def find_registers(sheets: list[Sheet], asker: Asker) -> list[Sheet]:
    """The sheets that list the structures. There may be one for each district, or none that gives years built."""
    sheets = [sheet for sheet in sheets if sheet.live.any()]
    for sheet in sheets:
        settle_built(sheet)
    dated = [sheet for sheet in sheets if sheet.meaning("built")]
    found = {sheet: candidates(sheet, [own for own in sheets if own is not sheet]) for sheet in dated or sheets}
    # Where nothing else names structures, a sheet of members is a structure's own.
    found = {
        sheet: own
        for sheet, own in found.items()
        if own and (dated or not _is_element(own[0].fields[0]) or own[0].merit > 3)
    }
    ranked = sorted(
        found,
        key=lambda sheet: (not found[sheet][0].is_supported, not found[sheet][0].is_unique, -found[sheet][0].count),
    )
    registers: list[Sheet] = []
    for sheet in ranked:
        best = found[sheet][0]
        if registers and (
            _share_known(best.fields, directory_of(registers)) > 0.5 or not (dated or _is_alike(sheet, registers[0]))
        ):
            continue
        settle_id(sheet, found[sheet], asker)
        if not dated:
            guess_built(sheet, pd.factorize(sheet.cells("structure_id")[sheet.live])[0], asker)
        sheet.roles += ["structures"] if sheet.meaning("built") else []
        registers.append(sheet)
        _describe_structures(sheet, [own for own in sheets if own is not sheet])
    return registers


def directory_of(sheets: list[Sheet]) -> Directory:
    """The structures that these sheets name."""
    names = ("structure_id", "name", "address")
    parts = [
        pd.DataFrame(
            {
                name: own.column.cells() if name != names[0] and (own := sheet.meaning(name)) else sheet.cells(name)
                for name in names
            }
        )[sheet.live]
        for sheet in sheets
    ]
    frame = pd.concat(parts) if parts else pd.DataFrame(columns=list(names))
    return Directory(frame.assign(structure_id=frame["structure_id"].map(plain_id)).drop_duplicates("structure_id"))


def link(sheet: Sheet, directory: Directory) -> None:
    """Finds what says which structure each row is of: a column or two, or the sheet's own name or title."""
    if not sheet.is_linked and sheet.live.any():
        labels = [own for own in sheet.free() if can_name(own) or own.standard == "structure_id"]
        choices = [[own] for own in labels] + [list(pair) for pair in permutations(labels[:_MOST_PAIRED], 2)]
        shares = [_share_known(fields, directory) + 0.1 * _is_called_an_id(fields) for fields in choices]
        if max(shares, default=0) >= 0.5:
            fields = choices[int(np.argmax(shares))]
            for own in fields:
                own.meaning, own.why = "structure_id", "its values are the structures' ids, names or addresses"
            sheet.fields.sort(key=lambda own: own is not fields[0])  # the parts of an id are joined in this order
        elif len(directory.structure_ids):
            sheet.structure = structure_of(sheet.table, directory)
        elif any(map(_is_element, sheet.free())):
            sheet.structure = sheet.title
    codes, texts = pd.factorize(sheet.cells("structure_id"))
    found = directory.match(list(texts))
    own_ids = [
        directory.structure_ids[number] if number >= 0 else directory.near(text) or text
        for number, text in zip(found, texts, strict=True)
    ]
    sheet.owners = np.full(len(codes), sheet.structure, object) if sheet.structure else np.array(own_ids, object)[codes]


def settle_elements(sheet: Sheet, asker: Asker) -> None:
    """A column that names parts. In a register, or under an unknown header, it must be what tells the rows apart."""
    groups = pd.factorize(sheet.owners[sheet.live])[0]
    keys = [own for own in sheet.fields if own.meaning in ("date", "variable")]
    are_apart = tells_apart(groups, sheet, keys)
    if "structures" in sheet.roles and are_apart:
        return
    settle(sheet, "element_id", _is_element, "its header speaks of an element")
    if "structures" not in sheet.roles:
        settle(sheet, "element_id", lambda own: "place" in own.hints and not own.unit, "it says where in the structure")
    if not (sheet.has_elements or are_apart or {"defects", "events"} & {*sheet.roles}):
        found = [
            own
            for own in sheet.free()
            if can_name(own) and not (own.is_numeric or own.is_unique or only_describes(own, in_list=False))
            if tells_apart(groups, sheet, [*keys, own])
        ]
        if found:
            ask = f'A structure has several rows in "{sheet.title}". Which column names its parts?'
            evidence = [f'"{own.header}": {own.examples()}.' for own in found]
            choices = [*(own.header for own in found), NONE]
            answer, why = asker.settle(Question(ask, f"columns.{found[0].header}", choices, evidence, found[0].header))
            settle(sheet, "element_id", lambda own: own.header == answer, why)
    if sheet.has_elements and not {"defects", "events"} & {*sheet.roles}:
        settle(sheet, "type", lambda own: {"kind", "element"} <= own.hints and not own.is_numeric)


def settle_form(sheet: Sheet) -> None:
    """Finds a list of defects or of events, or a survey with a column that names what was read."""
    if "structures" not in sheet.roles and _is_defects(sheet):
        sheet.roles.append("defects")
        settle(sheet, "mended", lambda own: "mended" in own.hints and own.is_dates)
        for name in ("severity", "photo", "recommendation"):
            settle(sheet, name, lambda own, name=name: name in own.hints)  # type: ignore[misc]
        texts = [own for own in sheet.free() if not (own.is_numeric or own.is_dates)]
        for own in sorted(texts, key=lambda own: (-len(own.hints & {"defect", "description"}), -_length(own)))[:1]:
            own.meaning, own.why = "description", "it describes the defects"
    elif "structures" not in sheet.roles and any(own.standard == "event" for own in sheet.free()):
        sheet.roles.append("events")
        for own in sheet.free():
            own.meaning = own.standard if own.standard in ("event", "factor", "variable", "value", "unit") else None
    else:
        _settle_long_form(sheet)


def settle_series(sheet: Sheet) -> None:
    """With no column of series, the finest column of kinds groups like structures."""
    count = len(set(sheet.owners[sheet.live]))
    kinds = [
        own
        for own in sheet.free()
        if "kind" in own.hints
        and "element" not in own.hints
        and not own.is_numeric
        and only_describes(own, in_list=True)
        if 1 < len(own.counts) <= count / _FEWEST_IN_SERIES
    ]
    finest = max(kinds, key=lambda own: len(own.counts), default=None)
    settle(sheet, "series", lambda own: own is finest, "it groups like structures")


def needs_filling_down(sheet: Sheet) -> bool:
    """Whether ids are written once for a block of rows."""
    key = sheet.meaning("structure_id") or sheet.meaning("element_id")
    return bool(key and key.filled[sheet.live][:1].all() and key.column.blank[sheet.live].mean() >= 1 - MOSTLY)


def settle(sheet: Sheet, name: str, fits: Callable[[Drafted], object], why: str = "its header says so") -> None:
    """Gives the meaning to the first column that fits. One whose header the readers know comes first."""
    known = [own for own in sheet.free() if own.standard == name]
    found = [own for own in known if fits(own)] or known or [own for own in sheet.free() if fits(own)]
    if found and not sheet.meaning(name):
        found[0].meaning, found[0].why = name, why


def _share_known(fields: list[Drafted], directory: Directory) -> float:
    """Small whole numbers are ids only under a header that says so."""
    first = fields[0]
    is_small = first.is_numeric and np.nanmax(first.numbers) < 100 and not first.share("^0")
    if (
        len(fields) == 1
        and is_small
        and (not _is_called_an_id(fields) or first.hints & {"counter", "element"})
        and first.standard != "structure_id"
    ):
        return 0.0
    texts = list(set(joined(fields)[first.live]) - {""})
    found = directory.match(texts) >= 0
    return float(
        np.mean([own or directory.near(text) is not None for own, text in zip(found, texts, strict=True)] or [0])
    )


def _is_called_an_id(fields: list[Drafted]) -> bool:
    return len(fields) == 1 and bool(fields[0].standard == "structure_id" or fields[0].hints & {"structure", "id"})


def _is_alike(sheet: Sheet, other: Sheet) -> bool:
    return bool({own.header for own in sheet.fields} & {own.header for own in other.all_meaning("structure_id")})


def _describe_structures(sheet: Sheet, others: list[Sheet]) -> None:
    count = len(set(sheet.cells("structure_id")[sheet.live]))

    def names_each(own: Drafted) -> bool:
        return not own.is_numeric and len(own.counts) >= MOSTLY * count and can_name(own)

    def is_cited(own: Drafted) -> bool:
        texts = set(own.counts.index)
        return names_each(own) and any(
            f.counts.index.isin(texts).mean() > 0.5 for other in others for f in other.free()
        )

    for name in ("lat", "lon"):
        settle(sheet, name, lambda own, name=name: name in own.hints and own.is_numeric)  # type: ignore[misc]
    settle(sheet, "address", lambda own: "address" in own.hints and not own.is_numeric)
    for name in ("name", "address"):
        settle(sheet, name, is_cited, "other sheets cite the structures by it")
    settle(sheet, "name", lambda own: "name" in own.hints and names_each(own))
    settle(sheet, "name", lambda own: "structure" in own.hints and names_each(own))
    settle(sheet, "series", lambda own: "series" in own.hints)
    for own in sheet.free():
        if own.standard in ("consequence_class", "failure_cost", "required_life", "in_use"):
            own.meaning = own.standard


def _is_element(field: Drafted) -> bool:
    """It names things. "Beam depth" and "Beam condition" say something of them."""
    names_things = can_name(field) or (
        "element" in field.hints
        and not field.is_numeric
        and not concepts(field.header) & QUANTITIES
        and "judged" not in field.hints
        and not field.is_flag
        and not field.sides
    )
    return "element" in field.hints and "kind" not in field.hints and names_things


def _is_defects(sheet: Sheet) -> bool:
    texts = [own for own in sheet.free() if not (own.is_numeric or own.is_dates)]
    if "defect" in hints(sheet.title):
        return bool(texts)
    numbers = [own for own in sheet.free() if own.is_numeric and not own.hints & {"id", "counter"}]
    measured = any(concepts(f"{own.header} {sheet.heading}") & (QUANTITIES | SUBJECTS) for own in numbers)
    graded = any("judged" in own.hints and "severity" not in own.hints for own in sheet.free())
    return not (measured or graded) and any("defect" in own.hints and _length(own) > _LONGEST_CODE for own in texts)


def _settle_long_form(sheet: Sheet) -> None:
    names = [
        own for own in sheet.free() if (own.standard == "variable" or "variable" in own.hints) and not own.is_numeric
    ]
    values = [own for own in sheet.free() if own.standard == "value" or ("value" in own.hints and own.is_numeric)]
    if names and values:
        names[0].meaning, names[0].why = "variable", "it names what was read"
        for own in values:
            own.meaning, own.why = "value", "it holds the readings"
        settle(sheet, "unit", lambda own: False)


def _length(field: Drafted) -> float:
    return float(np.mean([len(text) for text in field.counts.index[:200]]))
