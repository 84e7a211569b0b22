"""Which sheets list the structures, and what they say of each."""

import pandas as pd

from ..sheets.directory import Directory, plain_id
from ..sheets.fields import MOSTLY
from ..sheets.harmless import only_describes
from .asking import Asker
from .dating import guess_built, settle_built
from .identity import Candidate, can_name, candidates, is_element, settle_id
from .links import CITING, share_known
from .sheets import Drafted, Sheet

# Both are our own choice.
_FEWEST_IN_SERIES = 5
_MERIT_DESPITE_HEADER = 3.0  # of an id whose header speaks of an element
_READ_AS_THEY_ARE = ("consequence_class", "failure_cost", "required_life", "in_use")


def find_registers(sheets: list[Sheet], known: Directory, asker: Asker) -> list[Sheet]:
    """The sheets that list structures. There may be one for each district, or none that gives years built.

    Where structures are `known` already, a sheet is a further list only if it has years built and others than those.
    """
    sheets = [sheet for sheet in sheets if sheet.live.any()]
    for sheet in sheets:
        settle_built(sheet)
    dated = [sheet for sheet in sheets if sheet.meaning("built")]
    found: dict[Sheet, list[Candidate]] = {}
    for sheet in dated if dated or len(known.structure_ids) else sheets:
        ids = candidates(sheet, _without(sheets, sheet))
        # Where nothing else names structures, a sheet of members is a structure's own.
        is_of_members = ids and is_element(ids[0].fields[0]) and ids[0].merit <= _MERIT_DESPITE_HEADER
        if ids and (dated or not is_of_members):
            found[sheet] = ids

    def order(sheet: Sheet) -> tuple[bool, bool, int]:
        best = found[sheet][0]
        return not best.is_supported, not best.is_unique, -best.count

    registers: list[Sheet] = []
    for sheet in sorted(found, key=order):
        is_cited = share_known(found[sheet][0].fields, directory_of(registers, known)) > CITING
        is_unlike = registers and not dated and not _has_same_id(sheet, registers[0])
        if is_cited or is_unlike:
            continue
        settle_id(sheet, found[sheet], asker)
        if not dated:
            guess_built(sheet, pd.factorize(sheet.cells("structure_id")[sheet.live])[0], asker)
        if sheet.meaning("built"):
            sheet.add_role("structures")
        registers.append(sheet)
        _describe_structures(sheet, _without(sheets, sheet))
    return registers


def directory_of(sheets: list[Sheet], known: Directory | None = None) -> Directory:
    """The structures that these sheets name, after those that are known already."""
    names = ["structure_id", "name", "address"]
    parts = [known.structures[names]] if known else []
    for sheet in sheets:
        ids = [plain_id(text) for text in sheet.cells("structure_id")]
        labels = {name: own.column.cells() if (own := sheet.meaning(name)) else "" for name in names[1:]}
        parts.append(pd.DataFrame({"structure_id": ids, **labels})[sheet.live])
    frame = pd.concat(parts) if parts else pd.DataFrame(columns=names)
    return Directory(frame.drop_duplicates("structure_id"), known.aliases if known else None)


def settle_series(sheet: Sheet) -> None:
    """With no column of series, the finest column of kinds groups like structures."""
    most = len(set(sheet.owners[sheet.live])) / _FEWEST_IN_SERIES

    def is_of_kinds(own: Drafted) -> bool:
        is_headed = "kind" in own.hints and "element" not in own.hints and only_describes(own, in_list=True)
        return is_headed and not own.is_numeric and 1 < len(own.counts) <= most

    finest = max(filter(is_of_kinds, sheet.free()), key=lambda own: len(own.counts), default=None)
    sheet.settle("series", lambda own: own is finest, "it groups like structures")


def settle_repairs(sheet: Sheet) -> None:
    """Finds the years of repair in a list of structures."""
    for field in sheet.free() if "structures" in sheet.roles else ():
        if "repair" in field.hints and "other_date" not in field.hints and field.is_dates:
            field.mean("repair", "age counts anew from this date")


def _without(sheets: list[Sheet], sheet: Sheet) -> list[Sheet]:
    return [own for own in sheets if own is not sheet]


def _has_same_id(sheet: Sheet, register: Sheet) -> bool:
    headers = {own.header for own in sheet.fields}
    return any(own.header in headers for own in register.all_meaning("structure_id"))


def _describe_structures(sheet: Sheet, others: list[Sheet]) -> None:
    """Finds the names, addresses, places and series."""
    count = len(set(sheet.cells("structure_id")[sheet.live]))
    citing = [field for other in others for field in other.free()]

    def names_each(own: Drafted) -> bool:
        return not own.is_numeric and len(own.counts) >= MOSTLY * count and can_name(own)

    def is_cited(own: Drafted) -> bool:
        texts = set(own.counts.index)
        return names_each(own) and any(field.counts.index.isin(texts).mean() > CITING for field in citing)

    sheet.settle("lat", lambda own: "lat" in own.hints and own.is_numeric)
    sheet.settle("lon", lambda own: "lon" in own.hints and own.is_numeric)
    sheet.settle("address", lambda own: "address" in own.hints and not own.is_numeric)
    for name in ("name", "address"):
        sheet.settle(name, is_cited, "other sheets cite the structures by it")
    sheet.settle("name", lambda own: "name" in own.hints and names_each(own))
    sheet.settle("name", lambda own: "structure" in own.hints and names_each(own))
    sheet.settle("series", lambda own: "series" in own.hints)
    sheet.settle_standard(_READ_AS_THEY_ARE)
