"""The MathML that the pages use, as Word's own equations."""

import re
from html import escape
from typing import Any

_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
# Of each construction: Word's name for it, its properties, and its names for the parts.
_BUILT = {
    "mfrac": ("f", "", ("num", "den")),
    "msup": ("sSup", "", ("e", "sup")),
    "msub": ("sSub", "", ("e", "sub")),
    "mover": ("bar", '<m:barPr><m:pos m:val="top"/></m:barPr>', ("e",)),
}
_DIGITS = re.compile(r"[\d.,]+")
_NO_DEGREE = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'


def equation(math: Any) -> str:
    """From a `math` element."""
    return f"<m:oMath>{_each(math)}</m:oMath>"


def _each(nodes: Any) -> str:
    return "".join(map(_converted, nodes))


def _converted(node: Any) -> str:
    if node.tag in _BUILT:
        name, properties, parts = _BUILT[node.tag]
        inside = "".join(f"<m:{part}>{_converted(own)}</m:{part}>" for part, own in zip(parts, node, strict=False))
        return f"<m:{name}>{properties}{inside}</m:{name}>"
    if node.tag == "msqrt":
        return f"<m:rad>{_NO_DEGREE}<m:e>{_each(node)}</m:e></m:rad>"
    if len(node) and node[0].get("fence"):
        brackets = f'<m:begChr m:val="{escape(node[0].text)}"/><m:endChr m:val="{escape(node[-1].text)}"/>'
        return f"<m:d><m:dPr>{brackets}</m:dPr><m:e>{_each(node[1:-1])}</m:e></m:d>"
    if len(node):
        return _each(node)
    text = node.text or ""
    # As plain text, no word is taken for a command.
    is_plain = node.tag != "mo" and len(text) > 1 and not _DIGITS.fullmatch(text)
    manner = "<m:rPr><m:nor/></m:rPr>" if is_plain or node.tag == "mtext" else ""
    return f'<m:r>{manner}{_FONT}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'
