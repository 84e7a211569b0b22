"""Turns into text the cells of an xlsx sheet that the reader would give as empty, or as another number."""

import html
import re
from contextlib import suppress

from .formats import BUILT_IN, Shown, shown_by
from .table import UNSAVED

_TAG = rb"(?:\w+:)?"
# An atomic group, since `*+` about a lookahead matches nothing in early releases of Python 3.11.
_CELL = re.compile(
    rb"<(?P<tag>%bc)(?P<attributes>\s[^<>]*[^<>/]|)>(?P<body>(?>(?:(?!</?%bc[\s>/]).)*))</(?P=tag)>" % (_TAG, _TAG),
    re.S,
)
_FORMULA = re.compile(rb"<%bf[\s>/]" % _TAG)
_VALUE = re.compile(rb"<%bv(?:\s[^<>]*)?>([^<]+)<" % _TAG)
_ERROR = re.compile(rb"""\st=["']e["']""")


def xlsx_styles(styles: bytes) -> dict[int, Shown]:
    codes = dict(BUILT_IN)
    own = styles.partition(b"dxfs")[0]  # conditional formats number theirs apart
    for tag in re.findall(rb"<%bnumFmt\s(?:\"[^\"]*\"|[^<>\"])*>" % _TAG, own):
        codes[int(_attribute(tag, b"numFmtId") or 0)] = html.unescape(_attribute(tag, b"formatCode").decode())
    cells = re.findall(rb"<%bxf(?:\s[^<>]*)?/?>" % _TAG, (styles.split(b"cellXfs")[1:] or [b""])[0])
    found = (shown_by(codes.get(int(_attribute(tag, b"numFmtId") or 0), "")) for tag in cells)
    return {number: shown for number, shown in enumerate(found) if shown}


def as_shown_xlsx(sheet: bytes, styles: dict[int, Shown], never_calculated: bool) -> bytes:
    """Some libraries mark a book as `never_calculated`, and save 0 for each of its formulas."""
    has_style = styles and re.search(rb"""\ss=["'](?:%b)["']""" % b"|".join(b"%d" % style for style in styles), sheet)
    if not (has_style or _FORMULA.search(sheet) or _ERROR.search(sheet)):
        return sheet

    def rewritten(cell: re.Match[bytes]) -> bytes:
        kind, value = _attribute(cell["attributes"], b"t") or b"n", _VALUE.search(cell["body"])
        text = None
        if kind == b"e":
            text = value[1] if value else b"#ERROR"
        elif _FORMULA.search(cell["body"]) and _is_unsaved(kind, value, cell["body"], never_calculated):
            text = UNSAVED.encode()
        elif kind == b"n" and value and (shown := styles.get(int(_attribute(cell["attributes"], b"s") or 0))):
            with suppress(ValueError):
                text = shown.text(float(value[1])).encode()
        if text is None:
            return cell[0]
        attributes, v = re.sub(rb"""\st=["']\w*["']""", b"", cell["attributes"]), cell["tag"][:-1] + b"v"
        return b'<%b%b t="str"><%b>%b</%b></%b>' % (cell["tag"], attributes, v, text, v, cell["tag"])

    return _CELL.sub(rewritten, sheet)


def _is_unsaved(kind: bytes, value: re.Match[bytes] | None, body: bytes, never_calculated: bool) -> bool:
    if value:
        return never_calculated and value[1] == b"0"
    # A formula that gives "" is saved as a text with an empty value.
    return kind == b"n" or (kind == b"str" and not re.search(rb"<%bv[\s>/]" % _TAG, body))


def _attribute(tag: bytes, name: bytes) -> bytes:
    found = re.search(rb"""\s%b\s*=\s*(?:"([^"]*)"|'([^']*)')""" % name, tag)
    return (found[1] or found[2] or b"") if found else b""
