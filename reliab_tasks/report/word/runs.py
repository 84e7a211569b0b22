"""The text within a paragraph, as Word's runs."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from typing import Any, NamedTuple

from .equations import equation

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # in XML
_SPACES = re.compile(r"[ \t\r\n]+")
_SOFT = "526170"
# As on the page, by class.
_COLOURS = {
    "critical": "A8201A", "low": "A8201A", "deficient": "A84A00", "watch": "7A6000", "unconfirmed": "57479C",
    "adequate": "1D6B4A", "soft": _SOFT,
}  # fmt: skip
_SMALL, _LARGE = 16, 28  # half points
_BREAK = "<w:r><w:br/></w:r>"


class Look(NamedTuple):
    is_bold: bool = False
    is_italic: bool = False
    colour: str | None = None
    size: int | None = None
    height: str | None = None  # subscript or superscript
    is_typed: bool = False  # its spaces are kept

    def within(self, node: Any) -> "Look":
        """The look of this element's text."""
        classes = classes_of(node)
        look = self._replace(colour=colour_of(classes) or self.colour) if node.tag != "li" else self
        if node.tag in ("b", "strong") or "badge" in classes or "low" in classes:
            look = look._replace(is_bold=True)
        if node.tag == "strong" and "verdict" in (box := classes_of(node.getparent())):
            look = look._replace(colour=colour_of(box), size=_LARGE)
        if node.tag in ("i", "em"):
            look = look._replace(is_italic=True)
        if node.tag == "small":
            look = look._replace(is_bold=False, colour=_SOFT, size=_SMALL)
        if node.tag in ("sub", "sup"):
            look = look._replace(height="subscript" if node.tag == "sub" else "superscript")
        return look._replace(is_typed=True) if "typed" in classes else look

    @property
    def properties(self) -> str:
        parts = (
            self.is_bold and "<w:b/>",
            self.is_italic and "<w:i/>",
            self.colour and f'<w:color w:val="{self.colour}"/>',
            self.size and f'<w:sz w:val="{self.size}"/>',
            self.height and f'<w:vertAlign w:val="{self.height}"/>',
        )
        return f"<w:rPr>{''.join(part for part in parts if isinstance(part, str))}</w:rPr>" if any(parts) else ""


PLAIN = Look()


def classes_of(node: Any) -> list[str]:
    return (node.get("class") or "").split()


def colour_of(classes: list[str]) -> str | None:
    return next((_COLOURS[name] for name in classes if name in _COLOURS), None)


def is_left_out(node: Any) -> bool:
    """A comment, a script, an ornament, or what is for the screen alone."""
    if not isinstance(node.tag, str) or node.tag in ("script", "style", "button"):
        return True
    return node.get("aria-hidden") == "true" or node.get("hidden") is not None or "screen" in classes_of(node)


def legal(text: str) -> str:
    """With a space for each character that XML cannot hold."""
    return _ILLEGAL.sub(" ", text)


def run(text: str, look: Look = PLAIN) -> str:
    """One run."""
    content = escape(text, quote=False).replace("\t", '</w:t><w:tab/><w:t xml:space="preserve">')
    return f'<w:r>{look.properties}<w:t xml:space="preserve">{content}</w:t></w:r>'


def field(instruction: str, shown: str) -> str:
    """One that Word keeps up to date, as it does a page's or a table's number."""
    return f'<w:fldSimple w:instr=" {instruction} ">{run(shown)}</w:fldSimple>'


def paragraph(style: str, runs: str, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{escape(style)}"/>{properties}</w:pPr>{runs}</w:p>'


def content_of(node: Any) -> list[Any]:
    """Its texts and elements, in order."""
    parts = [node.text, *(part for child in node for part in (child, child.tail))]
    return [part for part in parts if part is not None and (isinstance(part, str) or not is_left_out(part))]


def runs_of(content: Iterable[Any], look: Look = PLAIN) -> str:
    """Of texts and elements, with white space folded as a browser folds it."""
    runs = []
    space = ""  # which is written only if something follows it
    is_begun = False
    for piece, own in _pieces(content, look):
        if own is None:
            runs.append(run(space, look) + piece if space and piece != _BREAK else piece)
            space = ""
            is_begun = piece != _BREAK
            continue
        text = piece if own.is_typed else _SPACES.sub(" ", piece)
        words = text if own.is_typed else text.strip(" ")
        if is_begun and text.startswith(" ") and not own.is_typed:
            space = " "
        if words:
            runs.append(run(space + words, own))
            space = " " if text.endswith(" ") and not own.is_typed else ""
            is_begun = True
    return "".join(runs)


def _pieces(content: Iterable[Any], look: Look) -> Iterator[tuple[str, Look | None]]:
    """Each text with its look, and with None what is Word's markup already."""
    for part in content:
        if isinstance(part, str):
            yield part, look
        elif part.tag == "br":
            yield _BREAK, None
        elif part.tag == "math":
            yield equation(part), None
        else:
            yield from _pieces(content_of(part), look.within(part))
