"""The elements: from their table, or as the register and the surveys imply them."""

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...columns.inputs import DESIGN_VALUES
from ...errors import InputError
from ...messages import message
from ...model.portfolio import Portfolio
from ..files.table import FileColumn
from ..sheets.directory import loose_id
from ..sheets.ledger import Fate
from ..sheets.log import Log
from ..words.spelling import Names
from .attributes import attributes_of
from .design_values import design_values
from .given_once import supply_structure
from .ids import Register, plain_ids
from .quantities import Quantities
from .repeats import CITED, without_repeats
from .rows import Rows

_HEADER_OF = f"{CITED}header of "
_LINE_OF = f"{CITED}line of "
_STATED_OF = f"{CITED}stated value of "
_IS_CHARACTERISTIC = f"{CITED}is characteristic: "
_CLASS_OF = f"{CITED}class of "

_UNKNOWN_TYPE = ""  # of a structure that is said to be something else, so that its readings give it no formula
_LARGEST_UTILIZATION = 5  # above it, a bare number is a percentage


def listed_elements(
    tables: list[Rows], register: Register, quantities: Quantities, portfolio: Portfolio, log: Log
) -> pd.DataFrame:
    """A column `=name` holds the design means that elements set for themselves."""
    frame = pd.concat([_elements(rows, register, quantities, portfolio) for rows in tables], ignore_index=True)
    shared = [rows.table.file for rows in tables if rows.siblings]
    return without_repeats(frame, ["structure_id", "element_id"], log, shared)


def with_whole_structures(
    listed: pd.DataFrame, read: pd.DataFrame, register: Register, quantities: Quantities
) -> pd.DataFrame:
    """A condition recorded for a structure as a whole, which none of its elements has, makes an element for it."""
    whole = _for_whole(read[read["type"].isin(quantities.graded_types)], read, listed, quantities)
    return pd.concat([listed, _completed(whole, register)], ignore_index=True) if len(whole) else listed


def implied_elements(
    tables: list[Rows], read: pd.DataFrame, register: Register, quantities: Quantities
) -> pd.DataFrame:
    """Those that the surveys name, else one for each structure. `tables` are those of the structures.

    `read` has a row for each thing read on an element, and each type that has such a thing.
    """
    stated = pd.concat([_stated(rows, register, quantities) for rows in tables]).drop_duplicates("structure")
    named = read[read["element_id"] != ""]
    named = named.assign(
        key=named["element_id"].map({text: loose_id(text, True) for text in named["element_id"].unique()})
    )
    named = _best_type(named, ["structure", "key"], quantities)
    frame = pd.concat([named, _for_whole(read, read, named, quantities, stated)], ignore_index=True)
    rest = stated[~stated["structure"].isin(frame["structure"])]
    rest = rest.assign(type=rest["type"].where(rest["type"] != _UNKNOWN_TYPE))
    if len(quantities.graded_types) == 1:
        rest = rest.fillna({"type": quantities.graded_types[0]})
    rest = rest.dropna(subset="type").assign(element_id=lambda own: own["type"])
    frame = pd.concat([frame, rest], ignore_index=True)[["structure", "element_id", "type", "file", "line"]]
    if frame.empty and len(quantities.types) > 1:
        raise InputError(
            "there are several element types and no table of elements. Add that table, or a column `type` here.",
            tables[0].table.file,
        )
    return _completed(
        frame.merge(stated.drop(columns=["file", "line"]), how="left", on=["structure", "type"]), register
    )


def numbered(frame: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The elements, and the design means that they set for themselves, each with its cell."""
    frame = frame.sort_values(["structure", "element_id"], ignore_index=True)
    frame["element"] = np.arange(len(frame), dtype=np.int32)
    own = {column: column[1:] for column in frame if column.startswith("=")}
    parts = [DESIGN_VALUES.empty()]
    for column, name in own.items():
        given = frame[frame[column].notna()]
        source, places = pd.factorize(given[_HEADER_OF + name])
        cited = pd.DataFrame(list(places), columns=["file", "column"], dtype=str).iloc[source].set_index(given.index)
        classes = given[_CLASS_OF + name]
        about = {
            "element": given["element"],
            "variable": name,
            "value": given[column],
            "characteristic": given[_STATED_OF + name].where(given[_IS_CHARACTERISTIC + name] == 1),
            "strength_class": classes.where(classes != ""),
            "line": given[_LINE_OF + name],
        }
        parts.append(cited.assign(**about))
    kinds = {"element": np.int32, "variable": str, "value": float, "line": np.int32}
    kinds |= {"characteristic": float, "strength_class": str}
    values = pd.concat(parts).astype(kinds).sort_values(["element", "variable"], ignore_index=True)
    return frame.drop(columns=[column for column in frame if column.startswith(("=", CITED))]), values


def types_of(rows: Rows, quantities: Quantities, live: Bools) -> Ints:
    """By the column `type`, or the only type. -1 where neither tells."""
    column, spellings = rows.column("type"), Names(quantities.types)
    kind = pd.Index(quantities.types).get_indexer([spellings.find(text) for text in column.texts])[column.codes]

    def unknown(row: int) -> str:
        reason = message('"{name}" is not an element type.', name=column[row][:80])
        return rows.log.with_suggestion(reason, column[row], lambda: quantities.types, "type")

    rows.reject((kind < 0) & ~column.blank, "type", unknown, live)
    rows.use("type", among=live)
    return kind if "type" in rows.names or len(quantities.types) > 1 else np.zeros(len(kind), int)


def _elements(rows: Rows, register: Register, quantities: Quantities, portfolio: Portfolio) -> pd.DataFrame:
    supply_structure(rows, register)
    rows.require("structure_id", "element_id", *(["type"] if len(quantities.types) > 1 else []))
    rows.tidy()
    structure = register.find_structures(rows)
    if rows.siblings:  # a survey's row for the structure as a whole
        rows.live &= ~rows.column("element_id").blank
    rows.reject_blank("element_id", *rows.names.keys() & {"type"})
    kind = types_of(rows, quantities, rows.live)
    own = _design_values(rows, kind, quantities, rows.live)
    rows.use("structure_id", "element_id")
    return pd.DataFrame(
        {
            "structure": structure.astype(np.int32),
            "structure_id": pd.array(register.structure_ids[structure], str),
            "element_id": plain_ids(rows.column("element_id")),
            "type": pd.array(np.array(quantities.types, object)[kind], str),
            "utilization": _utilization(rows),
            "attributes": pd.array(attributes_of(rows, portfolio), str),
            "file": rows.table.file,
            "line": rows.table.lines,
        }
        | own
    )[rows.live]


def _stated(rows: Rows, register: Register, quantities: Quantities) -> pd.DataFrame:
    """What a table of structures says of each as an element."""
    live = rows.live.copy()
    kind = types_of(rows, quantities, live)
    with_formulas = [number for number, name in enumerate(quantities.types) if name not in quantities.graded_types]
    if "type" not in rows.names and len(with_formulas) == 1:
        has_values = np.logical_or.reduce([~rows.missing(position) for _, position in rows.variables()], initial=False)
        kind = np.where(has_values, with_formulas[0], kind)
    for _, position in rows.variables():
        text = message('The column "{header}" is read as design values, not as readings.', header=rows.header(position))
        rows.log.note(rows.table.file, rows.table.header_line, text)
        rows.reject((kind < 0) & ~rows.missing(position), position, message("The element type is not given."), live)
    types = np.array([*quantities.types, None], object)[kind]
    types[(kind < 0) & ~rows.column("type").blank] = _UNKNOWN_TYPE
    frame = pd.DataFrame(
        {
            "structure": pd.Index(register.structure_ids).get_indexer(plain_ids(rows.column("structure_id"))),
            "type": pd.array(types, str),
            "utilization": _utilization(rows),
            "file": rows.table.file,
            "line": rows.table.lines,
        }
        | _design_values(rows, kind, quantities, live)
    )
    return frame[rows.live]


def _for_whole(
    allowed: pd.DataFrame,
    read: pd.DataFrame,
    elements: pd.DataFrame,
    quantities: Quantities,
    stated: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """An element, called as its type is, for what is read with no element id and fits no element there is."""
    held = read.merge(elements[["structure", "type"]].drop_duplicates())[["structure", "name"]]
    homeless = allowed[allowed["element_id"] == ""]
    homeless = homeless[~pd.MultiIndex.from_frame(homeless[["structure", "name"]]).isin(pd.MultiIndex.from_frame(held))]
    if stated is not None:
        said = homeless["structure"].map(stated.set_index("structure")["type"])
        is_said = (said == homeless["type"]).fillna(False)
        fits_said = is_said.groupby([homeless["structure"], homeless["name"]]).transform("any")
        homeless = homeless[said.isna() | is_said | (~fits_said & homeless["type"].isin(quantities.graded_types))]
    graded = homeless["type"].isin(quantities.graded_types)
    whole = pd.concat([_best_type(homeless[own], ["structure"], quantities) for own in (graded, ~graded)])
    whole = whole.assign(element_id=whole["type"])
    ids = ["structure", "element_id"]
    return whole[~pd.MultiIndex.from_frame(whole[ids]).isin(pd.MultiIndex.from_frame(elements[ids]))]


def _best_type(read: pd.DataFrame, keys: list[str], quantities: Quantities) -> pd.DataFrame:
    """The type that has the most of what was read. Where two tie, there is no element, and its rows are rejected."""
    if len(quantities.types) > 1:
        read = read.drop_duplicates([*keys, "type", "name"])
        fits = read.groupby([*keys, "type"])["name"].transform("size")
        read = read[fits == fits.groupby([read[key] for key in keys]).transform("max")]
        # Where only conditions are read, nothing shows that the element is one that has formulas too.
        is_graded = read["type"].isin(quantities.graded_types)
        read = read[is_graded | ~is_graded.groupby([read[key] for key in keys]).transform("any")]
        read = read[read.groupby(keys)["type"].transform("nunique") == 1]
    return read.drop_duplicates(keys)[["structure", "element_id", "type", "file", "line"]]


def _completed(frame: pd.DataFrame, register: Register) -> pd.DataFrame:
    structure = frame["structure"].to_numpy(np.int32)
    return frame.assign(
        structure=structure,
        structure_id=pd.array(register.structure_ids[structure], str),
        utilization=frame.get("utilization", np.nan),
        attributes=pd.array([None] * len(frame), str),
    ).astype({"element_id": str, "type": str, "file": str, "line": np.int32})


def _design_values(rows: Rows, kind: Ints, quantities: Quantities, live: Bools) -> dict[str, np.ndarray]:
    """`=name` for each variable, with columns that say where its cell stands and what that gave.

    A row with one that cannot be used leaves `live`. Of two cells that differ on a variable, the later is not used.
    """
    own: dict[str, np.ndarray] = {}
    wanted = live.copy()  # a register's row stays an element, so one bad cell must not cost it the others
    for header, position in rows.variables():
        quantity = quantities.find(kind, FileColumn.filled(header, rows.table.size))
        given = wanted & ~rows.missing(position)
        is_variable = quantities.column([q.variable is not None for q in quantities.all], quantity) == 1
        for row in np.flatnonzero(given & ~is_variable)[:1]:
            text = message(
                '{name} is not a variable of type "{type}", so it is not used for those elements.',
                name=header,
                type=quantities.types[kind[row]],
            )
            rows.log.note(rows.table.file, int(rows.table.lines[row]), text)
        rows.enter(position, given & ~is_variable & rows.column(position).matching(r"\W*\d.*"), Fate.HARMLESS)
        given &= is_variable
        usable = given.copy()
        values = design_values(rows, position, quantities, quantity, usable)
        live &= usable | ~given
        for number in np.unique(quantity[usable]):
            name = quantities.all[number].name
            place = np.array([None, None], object)
            place[1] = rows.table.file, rows.header(position)
            is_own = usable & (quantity == number)
            earlier = own.get(f"={name}", np.full(len(live), np.nan))
            rows.use(position, among=is_own & (np.isnan(earlier) | np.isclose(earlier, values.mean)))
            is_own &= np.isnan(earlier)
            cells = {
                "=": values.mean,
                _HEADER_OF: place[is_own.astype(int)],
                _LINE_OF: rows.table.lines,
                _STATED_OF: values.stated,
                _IS_CHARACTERISTIC: values.is_characteristic,
                _CLASS_OF: values.strength_class,
            }
            for mark, column in cells.items():
                own[mark + name] = np.where(is_own, column, own.get(mark + name, np.nan))
    return own


def _utilization(rows: Rows) -> Floats:
    live, column = rows.live.copy(), rows.column("utilization")
    values, bare = rows.numbers("utilization", live, "%"), ~column.matching(".*%")
    stated = "%" in rows.header("utilization") or rows.units.get(rows.names.get("utilization", -1)) == "%"
    guessed = (
        not stated and (live & bare & (values > _LARGEST_UTILIZATION)).sum() > (live & bare & (values > 0)).sum() / 2
    )
    if guessed:
        text = message('The column "{header}" is read as per cent.', header=rows.header("utilization"))
        rows.log.note(rows.table.file, rows.table.header_line, text)
    if stated and not (values[live & bare] > _LARGEST_UTILIZATION / 2).any():
        stated = False  # 0.85 under "%" is a ratio still: nothing is built to be used to 0.85%
    values = np.where(bare & (not stated) & (not guessed), values, values / 100)
    wrong = (values <= 0) | (values > _LARGEST_UTILIZATION) | (bare & (stated or guessed) & (values < 0.025))
    rows.reject(wrong, "utilization", message("Utilization is a ratio such as 0.85, or 85%."), live)
    rows.use("utilization", among=live)
    return np.where(live, values, np.nan)
