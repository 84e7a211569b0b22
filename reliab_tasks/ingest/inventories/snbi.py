"""JSON under the Specifications for the National Bridge Inventory. It has met only files made from its schema."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from . import nbi_codes as codes
from .records import FOOT, MILE, Remarks, dates, each, numbers, records_of

Item = dict[str, Any]
_ITEMS = {
    "state": "BL01", "id": "BID01", "name": "BID02", "lat": "BL05", "lon": "BL06", "location": "BL11",
    "owner": "BCL01", "built": "BW01", "length": "BG02", "span": "BG03", "width": "BG05", "approach": "BG09",
    "design_load": "BLR01", "method": "BLR04", "inventory": "BLR05", "rating": "BLR06", "legal": "BLR07",
    "deck": "BC01", "superstructure": "BC02", "substructure": "BC03", "culvert": "BC04",
    "scour_seen": "BC11", "scour_appraised": "BAP03",
}  # fmt: skip
_NESTED = ("date", "status", "rebuilt", "carries", "crosses", "traffic", "detour", "material")
# A permanent, temporary or supported bridge that is open, needs action, is posted or is otherwise restricted.
_STATUS = {"C": "K", "N": "G", "PO": "A", "TO": "E", "SO": "D"} | {
    kind + own: code for kind in "PTS" for own, code in {"A": "B", "P": "P", "R": "R", "D": "R", "M": "R"}.items()
}
_METHODS = {"LFR": "6", "ASR": "7", "LRFR": "8", "LT": "4", "AR": "D", "EJ": "0", "N": "5"}
_DESIGN_LOADS = {name.upper(): code for code, (name, _) in codes.DESIGN_LOADS.items()}
_DESIGN_LOADS |= {"HS20M": "6", "HS20PLUS": "9", "HL93PLUS": "B"}
_MATERIALS = {"C": "1", "S": "3", "T": "7", "M": "8", "A": "9", "I": "9"}
_PRESTRESSED = ("C03", "C04", "C05")
# As item 113. Codes that end in -T were carried over from it.
_SCOUR_SEEN = {"0": "0", "1": "1", "2": "1", "3": "2", "4": "2", "MA-T": "2", "MO-T": "4"}
_SCOUR_APPRAISED = {"A": "8", "B": "7", "AB-T": "8", "BCE-T": "7", "C": "3", "D": "3", "CD-T": "3", "N": "N"}
_ROUTINE = ("1", "2")  # initial and routine inspections
_MAJOR_WORKS = ("BR", "SP", "SB", "DK", "CU", "RECONSTRUCTED")


def is_snbi(data: bytes) -> bool:
    return data[:1000].lstrip().startswith((b"[", b"{"))


def read_snbi(data: bytes, path: Path, remarks: Remarks) -> pd.DataFrame:
    """A record's `line` is its place in the array, from 1."""
    try:
        bridges = json.loads(data)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}.", path, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("not valid JSON: it is nested too deeply, or a number is too long.", path) from None
    bridges = [own if isinstance(own, dict) else {} for own in (bridges if isinstance(bridges, list) else [bridges])]
    found = pd.DataFrame(map(_row, bridges), columns=[*_ITEMS, *_NESTED], dtype="str")
    found["line"], has_id = found.index + 1, found["id"] != ""
    if not has_id.any():
        raise InputError("no bridge has a number (BID01). SNBI JSON is an array with an object for each bridge.", path)
    remarks.leave_out(path.name, found["line"][~has_id], "", "No bridge number (BID01).")
    remarks.lines.append(f"{path.name}: the SNBI reader has met only files made from the schema. Check a few bridges.")
    found = found[has_id]

    for name in ("status", "method", "design_load", "material", "scour_seen", "scour_appraised"):
        found[name] = found[name].str.upper()
    status = each(found["status"], lambda code: _STATUS.get(code.removesuffix("-T"), ""))
    if len(unknown := found[(status == "") & (found["status"] != "")]):  # it may mean closed
        code, key = unknown[["status", "id"]].iloc[0]
        raise InputError(f'bridge {key}: "{code}" is not a known posting status (BPS01).', path)
    design_load, method = found["design_load"].map(_DESIGN_LOADS), found["method"].map(_METHODS)
    legal = numbers(found["legal"])
    band = np.floor(10 * legal + 1e-9).clip(5, 10) - 5
    seen, appraised = found["scour_seen"].map(_SCOUR_SEEN), found["scour_appraised"].map(_SCOUR_APPRAISED)
    appraised = appraised.mask(found["scour_seen"] == "N", appraised.fillna("N"))
    return records_of(
        found.assign(
            **{name: numbers(found[name]) * FOOT for name in ("length", "span", "width", "approach")},
            **{name: numbers(found[name]) * codes.DESIGN_TRUCK for name in ("rating", "inventory")},
            record_type="1",
            carries=found["carries"].where(found["carries"] != "", found["name"]),
            detour=numbers(found["detour"]) * MILE,
            date=dates(found["date"].str[:8]),
            status=status,
            design_load=design_load,
            method=method.mask((method == "D") & design_load.isin(("A", "B")), "F"),
            posting=band.astype("Int64").astype("str"),
            material=found["material"].str[:1].map(_MATERIALS).mask(found["material"].isin(_PRESTRESSED), "5"),
            scour=seen.mask(seen.isna() | (seen == "4") & (appraised == "3"), appraised),
        )
    )


def _row(bridge: Item) -> list[str]:
    inspections, features = _items(bridge, "Inspections"), _items(bridge, "Features")
    routine = [own for own in inspections if _text(own, "BIE01") in _ROUTINE] or inspections
    posting = max([bridge, *_items(bridge, "PostingStatuses")][::-1], key=lambda own: _day(own, "BPS02"))
    works = [own for own in _items(bridge, "Works") if _text(own, "BW03").upper().startswith(_MAJOR_WORKS)]
    carried, below = (next((own for own in features if _text(own, "BF02") == place), {}) for place in "CB")
    return [
        *(_text(bridge, key) for key in _ITEMS.values()),
        max((_day(own, "BIE02") for own in routine), default=""),
        _text(posting, "BPS01"),
        max((_text(own, "BW02") for own in works), default=""),
        *(_text(carried, "BF03"), _text(below, "BF03"), _text(carried, "BH09"), _text(carried, "BH17")),
        _text(next(iter(_items(bridge, "SpanSets")), {}), "BSP04"),
    ]


def _items(bridge: Item, key: str) -> list[Item]:
    items = bridge.get(key)
    return [own for own in (items if isinstance(items, list) else [items]) if isinstance(own, dict)]


def _text(item: Item, key: str) -> str:
    value = item.get(key)
    text = "" if value is None else " ".join(str(value).split())
    return text.removesuffix(".0") if isinstance(value, float) else text.encode(errors="replace").decode()


def _day(item: Item, key: str) -> str:
    return _text(item, key).replace("-", "")
