"""Says in the config what a sheet holds, and what each of its columns is."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

import numpy as np

from ..ingest.cells.sizes import named_sides
from ..ingest.cells.units import split_unit
from ..ingest.drafts.element_types import WHOLE
from ..ingest.sheets.headers import COLUMNS, OTHER, STANDARD
from ..ingest.sheets.ledger import names_header, names_sheet
from ..ingest.tables.quantities import Quantities
from ..ingest.tables.roles import vocabulary
from ..ingest.words.spelling import squash
from ..messages import message
from .blocks import (
    Block,
    add_to_list,
    as_list,
    block_at,
    confirm,
    dotted,
    guesses,
    mark_as_guess,
    refusal,
    types_in,
    value_at,
)
from .look import ENTERED, Look
from .scales import new_condition, remove_condition
from .sheet import DESIGNED, DISMISSED, MOST_NAMES, OURS, READ, UNREAD, Sheet
from .types import forget_lost_names, names_in, remove_type

NEW = "new"  # the kind of a meaning that makes a condition
_MOST_TYPES = 30  # in a column of types; our own choice
_MAY_BE_SEVERAL = ("structure_id", "element_id", "value", "remark", "repair", "replacement")
_OF_ANY_TABLE = ("structure_id", "element_id", "date", "type")


class Meanings:
    """Changes `settings`, which are a copy of the look's. Call `finish` after the last change."""

    def __init__(self, look: Look, settings: Block) -> None:
        self._look = look
        self._settings = settings
        self._now = {sheet: dict(sheet.meanings) for sheet in look.sheets}
        self._roles = {sheet: list(sheet.roles) for sheet in look.sheets}
        self._touched: list[Sheet] = []

    def set_role(self, sheet: Sheet, role: str, is_wanted: bool) -> None:
        """Makes the sheet one of a role's tables, or no longer so."""
        self._touched.append(sheet)
        if is_wanted == (role in self._roles[sheet]):
            return
        if isinstance(self._settings.get("inputs"), str):
            self._settings["inputs"] = {"workbook": self._settings["inputs"]}
        inputs = block_at(self._settings, "inputs")
        name = sheet.table.file
        listed = as_list(inputs.get(role))
        if not listed or not (is_wanted or name in listed):  # a workbook or a pattern gives them, and cannot tell this
            entered = [own for own in listed if str(own).startswith(f"{ENTERED}/")]
            listed = [*(own.table.file for own, roles in self._roles.items() if role in roles), *entered]
        inputs[role] = [*listed, name] if is_wanted else [own for own in listed if own != name]
        if not inputs[role]:
            del inputs[role]
        self._roles[sheet] = [own for own in self._roles[sheet] if own != role] + [role] * is_wanted
        if is_wanted:
            confirm(self._settings, dotted("inputs", sheet.file))
            self._undismiss(lambda dismissed: names_sheet(dismissed, sheet.table))

    def set_meaning(self, sheet: Sheet, position: int, meaning: str, unit: str) -> None:
        """`unit` serves a measurement that is new."""
        header = sheet.headers[position]
        kind, _, name = meaning.partition(":")
        if not header and meaning != DISMISSED:
            raise refusal(message("This column has no header. Give it one in the file, and add the file again."))
        if kind == NEW:
            kind, name = READ, self._add_condition(sheet, position, name, unit)
        self._touched.append(sheet)
        self._unmap(sheet, position)
        confirm(self._settings, dotted("columns", header))
        if sheet.is_name(position):
            self._set_name(sheet, position, meaning == DISMISSED, name)
            return
        self._undismiss(lambda dismissed: names_header(dismissed, sheet.table.title(position)))
        if meaning == DISMISSED:
            add_to_list(block_at(self._settings, "reading"), "dismiss", sheet.table.title(position))
        elif not name:
            self._set_aside(sheet, header)
        else:
            for former in self._holders(sheet, position, meaning):
                self.set_meaning(sheet, former, UNREAD, "")
            self._map(sheet, position, kind, name)

    def move(self, sheet: Sheet, position: int, to: str) -> None:
        """Gives a column's meaning to the column at another position, or with an empty one to none."""
        self.set_meaning(sheet, position, UNREAD, "")
        if to:
            self.set_meaning(sheet, int(to), sheet.meaning(position), "")

    def name_by_sheet(self, sheet: Sheet, is_wanted: bool) -> None:
        """Takes each sheet like this one to be about the structure that it is called after; or no longer."""
        alike = self._alike(sheet)
        others = (own for own, roles in self._roles.items() if "structures" in roles and own not in alike)
        is_listed = any(self._has(own, "structure_id") for own in others)
        for own in alike:
            self._set_every_row(own, "structure_id", own.title if is_wanted else "")
            if is_wanted and not is_listed:
                self.set_role(own, "structures", True)

    def set_type(self, sheet: Sheet, kind: str) -> None:
        """Of all its rows. Where they name no element, each structure has one that is called as its type is."""
        for own in self._alike(sheet) if self._for_every_row(sheet, "structure_id") else [sheet]:
            self._set_every_row(own, "type", kind)
            self._set_every_row(own, "element_id", "" if own.has("element_id") else kind)

    def set_unit(self, sheet: Sheet, position: int, unit: str) -> None:
        """That of its numbers, whatever its header says."""
        name = self._now[sheet].get(position, "").partition(":")[2]
        key = name if position in sheet.years or sheet.is_name(position) else sheet.table.headers[position]
        units = block_at(self._settings, "reading", "units")
        if unit:
            units[key] = unit
        else:
            units.pop(key, None)
        confirm(self._settings, dotted("reading", "units", key))

    def finish(self) -> None:
        """Drops the conditions that have lost their last column, and supplies what a list of structures needs."""
        before = {own for sheet in self._now for own in sheet.meanings.values()}
        after = {own for sheet, now in self._now.items() if self._roles[sheet] for own in now.values()}
        long = (sheet for sheet in self._now if sheet.has("variable") and self._has(sheet, "variable"))
        has_unseen_names = any(not 0 < len(sheet.names) < MOST_NAMES for sheet in long)
        for meaning in before - after:
            kind, _, name = meaning.partition(":")
            if kind == READ and not has_unseen_names:
                remove_condition(self._settings, name)
            elif kind == DESIGNED:
                self._doubt_examples(named_sides(name))
        forget_lost_names(self._look.settings, self._settings)
        for sheet in dict.fromkeys(self._touched):
            self._ask_for_date(sheet)
            if not any("structures" in roles for roles in self._roles.values()) and self._has(sheet, "structure_id"):
                self.set_role(sheet, "structures", True)
            if "structures" in self._roles[sheet] and not self._has(sheet, "built"):
                block_at(self._settings, "reading").setdefault("built", "unknown")

    def _has(self, sheet: Sheet, name: str) -> bool:
        return f"{OURS}:{name}" in self._now[sheet].values() or bool(self._for_every_row(sheet, name))

    def _for_every_row(self, sheet: Sheet, name: str) -> str | None:
        return value_at(self._settings, "reading", "every_row", sheet.table.file, name)

    def _set_every_row(self, sheet: Sheet, name: str, text: str) -> None:
        every_row = block_at(self._settings, "reading", "every_row")
        own = {key: value for key, value in (every_row.get(sheet.table.file) or {}).items() if key != name}
        every_row[sheet.table.file] = own | ({name: text} if text else {})

    def _alike(self, sheet: Sheet) -> list[Sheet]:
        """Those with its headers, itself among them. A sheet for each structure or year is described once."""
        return [own for own in self._roles if own.table.headers == sheet.table.headers]

    def _ask_for_date(self, sheet: Sheet) -> None:
        """An undated sheet that is newly read would take another survey's date unseen."""
        day = value_at(self._settings, "reading", "date")
        is_new = "surveys" in self._roles[sheet] and "surveys" not in sheet.roles
        is_dated = sheet.is_dated or any(self._has(own, "date") for own in self._alike(sheet))
        if day and is_new and not is_dated and not value_at(self._settings, "reading", "dates", sheet.table.file):
            block_at(self._settings, "reading", "dates")[sheet.table.file] = day
            mark_as_guess(self._settings, "reading", "dates", sheet.table.file)

    def _holders(self, sheet: Sheet, position: int, meaning: str) -> list[int]:
        """The columns that have this meaning, if only one may. A year and a month are one date."""
        kind, _, name = meaning.partition(":")
        holders = [place for place, own in self._now[sheet].items() if own == meaning]
        if name == "date":
            return [place for place in holders if sheet.field(place).is_dates and sheet.field(position).is_dates]
        return holders if kind == OURS and name not in _MAY_BE_SEVERAL else []

    def _set_name(self, sheet: Sheet, position: int, is_dismissed: bool, name: str) -> None:
        """Of what some rows of a long table read."""
        text = sheet.headers[position]
        entry = {"name": sheet.headers[sheet.position_of("variable") or 0], "text": text}
        reading = block_at(self._settings, "reading")
        if is_dismissed:
            add_to_list(reading, "dismiss", entry)
        elif entry in as_list(reading.get("dismiss")):
            reading["dismiss"] = [own for own in as_list(reading["dismiss"]) if own != entry]
        if name:
            self._now[sheet][position] = f"{READ}:{name}"
            block_at(self._settings, "columns")[text] = name

    def _map(self, sheet: Sheet, position: int, kind: str, name: str) -> None:
        header = sheet.table.headers[position]
        self._now[sheet][position] = f"{kind}:{name}"
        role = self._role_for(sheet, kind, name)
        if role:
            for own in (own for own in self._alike(sheet) if own is sheet or self._roles[own] in ([], sheet.roles)):
                self.set_role(own, role, True)
        if kind == READ and position in sheet.years:
            self._set_year_columns(sheet, name)
        elif kind == DESIGNED:
            block_at(self._settings, "columns", str(role))[header] = name
        elif header in COLUMNS or self._others_with(sheet, header):
            for table in self._roles[sheet] or [role or "surveys"]:
                block_at(self._settings, "columns", table)[header] = name
        else:
            block_at(self._settings, "columns")[header] = name
        if name == "type" and kind == OURS:
            self._make_types(sheet, position)

    def _role_for(self, sheet: Sheet, kind: str, name: str) -> str | None:
        """The one that the sheet must have for such a column to be read."""
        if kind == DESIGNED:
            return "elements" if self._has(sheet, "element_id") else "structures"
        if kind == READ:
            return "surveys"
        if name in _OF_ANY_TABLE or any(name in COLUMNS[role] for role in self._roles[sheet]):
            return None
        return next((role for role, names in COLUMNS.items() if name in names), None)

    def _others_with(self, sheet: Sheet, header: str) -> list[str]:
        """The roles, not this sheet's, of other sheets that have this header."""
        alike = [own for own in self._roles if own is not sheet and squash(header) in map(squash, own.table.headers)]
        return [role for own in alike for role in self._roles[own] if role not in self._roles[sheet]]

    def _unmap(self, sheet: Sheet, position: int) -> None:
        header = sheet.headers[position]
        self._now[sheet].pop(position, None)
        if not isinstance(columns := self._settings.get("columns"), dict):
            return
        for role in [None, *self._roles[sheet]]:
            block: Any = columns.get(role) if role else columns
            for key, name in list(block.items()) if isinstance(block, dict) else ():
                if isinstance(name, str) and squash(key) == squash(header):
                    del block[key]
                    for other in () if role else self._others_with(sheet, header):
                        block_at(columns, other).setdefault(key, name)
                elif name == header and key in STANDARD and name not in STANDARD:  # written the other way round
                    del block[key]

    def _undismiss(self, is_named: Callable[[str], bool]) -> None:
        def is_kept(entry: object) -> bool:
            whole = (None if "text" in entry else entry.get("name")) if isinstance(entry, dict) else entry
            return whole is None or not is_named(str(whole))

        entries = as_list(value_at(self._settings, "reading", "dismiss"))
        if not all(map(is_kept, entries)):
            self._settings["reading"]["dismiss"] = list(filter(is_kept, entries))

    def _set_aside(self, sheet: Sheet, header: str) -> None:
        """Where the readers would take it for something unaided."""
        assert self._look.config
        portfolio = self._look.config.portfolio.model_copy(update={"columns": {}})
        if vocabulary(None, portfolio, Quantities(portfolio))(header):
            for role in self._roles[sheet]:
                block_at(self._settings, "columns", role)[header] = OTHER

    def _set_year_columns(self, sheet: Sheet, name: str) -> None:
        reading = block_at(self._settings, "reading")
        if isinstance(stated := reading.get("year_columns"), str):
            reading["year_columns"] = {own.table.file: stated for own in self._roles if own.years}
        block_at(reading, "year_columns")[sheet.table.file] = name
        self._now[sheet] |= {own: f"{READ}:{name}" for own in sheet.years if own not in sheet.account.dismissed}

    def _add_condition(self, sheet: Sheet, position: int, form: str, unit: str) -> str:
        """Returns its name. The columns of a sheet's years make one between them."""
        is_year = position in sheet.years
        made = {own for place, own in self._now[sheet].items() if place in sheet.years} - {*sheet.meanings.values()}
        if is_year and made:
            return made.pop().partition(":")[2]
        name = sheet.title if is_year else split_unit(sheet.headers[position])[0].strip()
        while name in (*names_in(self._settings), *STANDARD, *COLUMNS, OTHER):
            name += " 2"
        fields = [sheet.field(own) for own in (sheet.years if is_year else [position])]
        condition = new_condition(form, fields, unit)
        for kind in self._types_for(sheet, position, name):
            block_at(self._settings, "element_types", kind, "conditions")[name] = dict(condition)
        return name

    def _types_for(self, sheet: Sheet, position: int, name: str) -> list[str]:
        """Those of the elements on which the sheet reads something in the column's rows; else a type of its own."""
        types = types_in(self._settings)
        if (stated := self._for_every_row(sheet, "type")) in types:
            return [str(stated)]
        if self._look.ingested:
            inputs = self._look.ingested.inputs
            lines = sheet.table.lines[sheet.field(position).filled]
            read = inputs.readings[(inputs.readings["file"] == sheet.table.file) & inputs.readings["line"].isin(lines)]
            found = inputs.elements["type"].iloc[np.unique(read["element"])].unique().tolist()
            if found := [kind for kind in found if kind in types]:
                return found
        has_elements = self._has(sheet, "element_id")
        if any(self._has(own, "type") and self._has(own, "element_id") == has_elements for own in self._now):
            return list(types)
        made = [kind for kind in types if kind not in types_in(self._look.settings)]
        return made or [name if has_elements else WHOLE]

    def _make_types(self, sheet: Sheet, position: int) -> None:
        """One for each of the column's texts. Those that are new begin as copies of the first that there is."""
        names = list(sheet.field(position).counts.index)
        if len(names) > _MOST_TYPES:
            raise refusal(message("This column has too many different texts to be the type."))
        types = types_in(self._settings)
        if not types:
            raise refusal(message("Say which column holds a grade, a rating or a reading."))
        first = next(iter(types))
        open_keys = [
            key.removeprefix(dotted("element_types", first)) for key in guesses(self._settings, "element_types", first)
        ]
        for name in (name for name in names if squash(name) not in map(squash, types)):
            self._settings["element_types"][name] = deepcopy(types[first])
            for rest in open_keys:
                mark_as_guess(self._settings, "element_types", name + rest)
        if len(types) == 1 and squash(first) not in map(squash, names):
            remove_type(self._settings, first)

    def _doubt_examples(self, names: list[str]) -> None:
        """With its column gone, a variable would take its type's value unseen."""
        for kind, entry in types_in(self._settings).items():
            for name in set(names) & set(names_in({"element_types": {kind: entry}})):
                mark_as_guess(self._settings, "element_types", kind, "variables", name)
