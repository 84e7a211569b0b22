"""Repairs, replacements, strengthening, proof loads and changes of load."""

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...messages import message
from ...model.portfolio import Portfolio
from ..cells.findings import missing_texts
from ..cells.units import conversion
from ..sheets.ledger import Fate
from ..sheets.log import Log, with_note
from ..words import entry_for, words
from .confirmations import Confirmations
from .given_once import supply_structure
from .ids import Register
from .quantities import Quantities
from .rows import Rows

_LIKELY_FACTORS = {"load_change": (0.5, 3.0), "strengthening": (1.0, 3.0), "repair": (1.0, 3.0)}


def clean_events(
    rows: Rows,
    register: Register,
    quantities: Quantities,
    portfolio: Portfolio,
    confirmations: Confirmations,
) -> pd.DataFrame:
    """The table's events. A row without an element applies to every element of its structure."""
    supply_structure(rows, register)
    rows.require("structure_id", "date", "event")
    rows.tidy()
    structure = register.find_structures(rows)
    named = ~rows.column("element_id").blank
    element = register.find_elements(rows, structure, named & rows.live)
    dates = rows.day = rows.dates("date", years_ahead=30)  # an event may be planned
    register.reject_before_construction(rows, structure, dates)
    column = rows.column("event")
    event = np.array([entry_for("event", text) or "" for text in column.texts], object)[column.codes]
    rows.reject(
        event == "", "event", message("The event is repair, replacement, strengthening, proof_load or load_change.")
    )
    factor, typed = _factors(rows), rows.typed("value")
    value = typed.values if typed.bounds is None else np.where(typed.bounds == 0, typed.values, np.nan)
    uses = _check_cells(rows, event, factor, value)
    factor, value = np.where(uses["factor"], factor, np.nan), np.where(uses["value"], value, np.nan)
    confirmed = confirmations.among(rows, rows.live, element, dates, np.zeros(len(factor), int), ["factor"], factor)
    _question_factors(rows, event, factor, ~confirmed)
    _note_other_cells(rows)

    units = np.where(rows.missing("unit"), rows.units.get(rows.names.get("value", -1), ""), rows.column("unit").cells())
    units = units if typed.units is None else np.where(typed.units.blank, units, typed.units.cells())
    frame = pd.DataFrame(
        {
            "structure": structure,
            "element": element,
            "date": dates.astype("datetime64[s]"),
            "event": pd.array(event, str),
        }
        | {"factor": factor, "variable": np.where(uses["variable"], rows.column("variable").cells(), "")}
        | {
            "value": value,
            "unit": np.where(np.isnan(value), "", units),
            "file": rows.table.file,
            "line": rows.table.lines,
        }
        | {"row": np.arange(len(value))}
    )
    frame = pd.concat(
        [frame[rows.live & named], _for_each_element(frame[rows.live & ~named], register)], ignore_index=True
    )
    frame = _in_terms_of_types(rows, frame, register, quantities, portfolio)
    rows.use(*rows.names)
    return frame


def dated_works(rows: Rows, register: Register) -> list[pd.DataFrame]:
    """From the columns of a table of structures that the config says hold the date of a repair or a replacement."""
    found = []
    for event, position in ((own, p) for own in ("repair", "replacement") for p in rows.positions(own)):
        structure = register.owners(rows.column("structure_id"))
        column, dates = rows.column(position), rows.dates_or_none(position, years_ahead=30)
        live = rows.live & ~rows.missing(position) & ~column.among(["0"]) & ~column.where(words("cell.no").fit)
        rows.reject_as_no_date(np.isnat(dates), position, live)
        rows.use(position)
        if (early := live & (dates.astype("datetime64[Y]") <= register.built.astype("datetime64[Y]")[structure])).any():
            text = message(
                'Dates in the column "{header}" that are no later than the year built, and are not used: {count:d}.',
                header=rows.header(position),
                count=early.sum(),
            )
            rows.log.note(rows.table.file, None, text)
            rows.enter(position, early, Fate.HARMLESS)
        frame = pd.DataFrame(
            {"structure": structure, "element": -1, "date": dates.astype("datetime64[s]"), "event": event}
            | {"factor": np.nan, "variable": None, "value": np.nan, "file": rows.table.file, "line": rows.table.lines}
        )
        found.append(_for_each_element(frame[live & ~early], register).drop(columns="structure"))
    return found


def without_repeated_events(events: pd.DataFrame, register: Register, log: Log) -> pd.DataFrame:
    keys = ["element", "date", "event", "factor", "variable", "value"]
    repeats = events[events.duplicated(keys) & ~events.duplicated([*keys, "file", "line"])].drop_duplicates(
        ["file", "line"]
    )
    for own in repeats.itertuples():
        text = message(
            "The event repeats another of the same day, and is counted once. "
            "If there were two, give their sum in one row."
        )
        owner = register.structure_ids[register.structure_of[own.element]]
        log.note(
            own.file, int(own.line), text, owner, "unread" if own.value > 0 and own.event == "load_change" else None
        )
    events = events.drop_duplicates(keys).sort_values(["element", "date"], kind="stable", ignore_index=True)
    return events.astype({"element": np.int32, "event": str, "variable": str, "file": str})


def _factors(rows: Rows) -> Floats:
    """+12% is 1.12, and 120% is 1.2."""
    column = rows.column("factor")
    per_cent = column.matching(".*%") | (rows.units.get(rows.names.get("factor", -1)) == "%")
    factor = rows.numbers("factor", unit="%")
    return np.where(per_cent, factor / 100 + column.matching("[-+−].*"), factor)


def _check_cells(rows: Rows, event: np.ndarray, factor: Floats, value: Floats) -> dict[str, Bools]:
    """Which rows use their factor, variable and value."""
    is_load, given = event == "load_change", {name: ~rows.missing(name) for name in ("factor", "variable", "value")}
    adds = is_load & given["variable"] & given["value"]
    rows.reject(adds & given["factor"], "value", message("Give a factor or a value to add, not both."))
    rows.reject(
        is_load & given["value"] & ~given["variable"],
        "variable",
        message("Name the variable that the value is added to."),
    )
    rows.reject(
        adds & np.isnan(value),
        "value",
        lambda row: message('"{text}" is not a number.', text=rows.column("value")[row]),
    )
    needed = message("A change of load needs a factor above 0, such as 1.2 for a fifth more.")
    rows.reject(is_load & ~adds & ~(factor > 0), "factor", needed)
    needed = message("The factor multiplies the resistance, and is above 0, such as 1.2 for a fifth more.")
    rows.reject(
        ((event == "strengthening") | ((event == "repair") & given["factor"])) & ~(factor > 0), "factor", needed
    )
    rows.reject(
        (event == "proof_load") & ~(value > 0),
        "value",
        message("A proof load needs the value that was carried, above 0."),
    )
    uses = {
        "factor": np.isin(event, list(_LIKELY_FACTORS)),
        "variable": is_load,
        "value": adds | (event == "proof_load"),
    }
    for name, used in uses.items():
        for row in np.flatnonzero(given[name] & ~used & rows.live).tolist():
            text = message(
                'A {event} has no use for "{text}" in the column "{header}". '
                "Clear the cell, or give it a row of its own.",
                event=event[row],
                text=rows.column(name)[row][:80],
                header=rows.header(name),
            )
            rows.note(row, text, "unread")
        rows.enter(name, given[name] & ~used & rows.live, Fate.DOUBTED)
    return {name: used & given[name] for name, used in uses.items()}


def _question_factors(rows: Rows, event: np.ndarray, factor: Floats, unconfirmed: Bools) -> None:
    # "60%" may be what is left, or what is added.
    is_unsigned_cut = rows.column("factor").matching(r"\d.*%") & (factor < 1)
    for name, (low, high) in _LIKELY_FACTORS.items():
        is_unlikely = (event == name) & ((factor < low) | (factor > high) | is_unsigned_cut)
        for row in np.flatnonzero(is_unlikely & rows.live & unconfirmed).tolist():
            given = factor[row]
            text = message(
                "A factor of {factor:g} is unlikely, and is used as given. If {meant:g} was meant, enter that; "
                "if not, confirm it under reading.confirm.",
                factor=given,
                meant=1 + given if given < 1 else given / 100 if given >= 100 * low else 1 + given / 100,
            )
            rows.note(row, text, "factor")


def _note_other_cells(rows: Rows) -> None:
    others = [position for position in rows.other_columns() if position not in rows.account.dismissed]
    for row in np.flatnonzero(rows.live).tolist() if others else []:
        cells = [
            f"{rows.title(p)}: {rows.column(p)[row][:300]}"
            for p in others
            if rows.column(p)[row].lower() not in missing_texts()
        ]
        if cells:
            rows.note(
                row, with_note(message("The event has further cells, which are not computed with."), "; ".join(cells))
            )


def _for_each_element(frame: pd.DataFrame, register: Register) -> pd.DataFrame:
    return frame.drop(columns="element").merge(register.elements[["structure", "element"]])


def _in_terms_of_types(
    rows: Rows, frame: pd.DataFrame, register: Register, quantities: Quantities, portfolio: Portfolio
) -> pd.DataFrame:
    """With the variable by its name, and the value in its unit. Elements whose type lacks it are passed over."""
    frame["type"] = register.elements["type"].to_numpy(object)[frame["element"]]
    cases = frame[["type", "variable", "unit"]].drop_duplicates()
    names, factors = [], []
    for kind, text, unit in cases.itertuples(index=False):
        number = quantities.number(kind, text) if text else -1
        own = quantities.all[number] if number >= 0 and quantities.all[number].variable else None
        wanted = own.unit if own else portfolio.element_types[kind].unit
        names.append(own.name if own else "")
        factors.append(conversion(unit, wanted.strip("-") or "dimensionless") or np.nan if unit and wanted else 1.0)
    frame = frame.merge(cases.assign(name=np.array(names, object), to_unit=np.array(factors)), how="left")
    fits: Ints = ((frame["variable"] == "") | (frame["name"] != "")).to_numpy()
    every = np.arange(rows.table.size)
    rows.reject(
        np.isin(every, frame["row"]) & ~np.isin(every, frame["row"][fits]),
        "variable",
        lambda row: message(
            '"{name}" is not a variable of the elements that the event concerns.',
            name=rows.column("variable")[row][:80],
        ),
    )
    unconverted = np.isin(every, frame["row"][fits & frame["to_unit"].isna()])
    rows.reject(unconverted, "value", message("The value's unit cannot be converted to that of the config."))
    frame = frame.assign(variable=frame["name"].where(frame["name"] != ""), value=frame["value"] * frame["to_unit"])
    return frame[fits & rows.live[frame["row"]]].drop(columns=["structure", "unit", "row", "type", "name", "to_unit"])
