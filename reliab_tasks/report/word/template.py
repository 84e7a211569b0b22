"""The Word document that each structure's is begun from: the firm's own, or ours, with every style that is needed."""

import base64
import io
import zipfile
from copy import deepcopy
from importlib.resources import files
from pathlib import Path
from typing import Any

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.parts.numbering import NumberingPart
from docx.shared import Mm
from lxml import etree

from ... import limits
from ...errors import InputError
from ..language import language
from .pictures import as_png
from .runs import field, legal, run

_A4 = (Mm(210), Mm(297))
_MARGINS = {"left": Mm(25), "right": Mm(15), "top": Mm(20), "bottom": Mm(20)}  # with room to bind it
_LOGO_HEIGHT = Mm(10)
_OF_A_TEMPLATE = "application/vnd.openxmlformats-officedocument.wordprocessingml.template.main+xml"
_WORD_2013 = "15"  # an older mode opens with a warning in the title
_BULLETS = (
    '<w:abstractNum {namespace} w:abstractNumId="{number}"><w:lvl w:ilvl="0"><w:numFmt w:val="bullet"/>'
    '<w:lvlText w:val="•"/><w:pPr><w:ind w:left="284" w:hanging="284"/></w:pPr></w:lvl></w:abstractNum>'
)


def prepared(template: Path | None, code: str, organisation: str | None, logo: str | None) -> bytes:
    """A docx file. A firm's `template` has its own letterhead; ours takes the organisation and the logo's address."""
    document = _opened(template) if template else _blank(code)
    _add_missing_styles(document)
    if not template:
        _add_letterhead(document, organisation, logo)
    if not _has_page_numbers(document):
        _add_page_numbers(document, code)
    body = document.element.body
    if len(document.paragraphs) == 1 and not body.xpath("w:tbl | w:p//w:r"):
        body.remove(document.paragraphs[0]._p)
    saved = io.BytesIO()
    document.save(saved)
    return saved.getvalue()


def style_ids(document: Document) -> dict[str, str]:
    """By our id, the id that each of our styles has in this document. A Russian Word's are "1" or "a3"."""
    by_name = {_name(style): style.get(qn("w:styleId")) for style in document.styles.element.findall(qn("w:style"))}
    ours = _our_styles().findall(qn("w:style"))
    return {style.get(qn("w:styleId")): by_name[_name(style)] for style in ours if _name(style) in by_name}


def _opened(path: Path) -> Document:
    if not path.is_file():
        raise InputError("report.word_template must name a Word document, and there is no such file.", path)
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.WORD_TEMPLATE_BYTES:
                most = limits.WORD_TEMPLATE_BYTES // limits.MEGABYTE
                raise InputError(f"the Word template holds more than {most} MB. Make its pictures smaller.", path)
            document = docx.Document(_as_a_document(archive))
    except (zipfile.BadZipFile, KeyError, ValueError, etree.XMLSyntaxError):
        raise InputError("the Word template cannot be read. Save it as .docx or .dotx, with no macros.", path) from None
    if not document.sections:
        document.element.body.get_or_add_sectPr()
    return document


def _as_a_document(archive: zipfile.ZipFile) -> io.BytesIO:
    """A .dotx differs from a .docx only in what it calls itself."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as written:
        for name in archive.namelist():
            content = archive.read(name)
            if name == "[Content_Types].xml":
                content = content.replace(_OF_A_TEMPLATE.encode(), CONTENT_TYPE.WML_DOCUMENT_MAIN.encode())
            written.writestr(name, content)
    return copy


def _blank(code: str) -> Document:
    """The library's own, on A4 and without its hundreds of styles, which would be most of each document's time."""
    document = docx.Document()
    styles = document.styles.element
    styles[:] = _our_styles().findall(qn("w:docDefaults"))
    tongue = "ru-RU" if code == "ru" else "en-GB"
    styles.find(f".//{qn('w:rPr')}").append(parse_xml(f'<w:lang {nsdecls("w")} w:val="{tongue}"/>'))
    del document.part.numbering_part.element[:]
    for relations in (document.part.rels, document.part.package.rels):
        for key in [key for key, own in relations.items() if own.reltype.endswith(("WithEffects", "thumbnail"))]:
            del relations[key]
    for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), _WORD_2013)
    (section,) = document.sections
    section.page_width, section.page_height = _A4
    for side, margin in _MARGINS.items():
        setattr(section, f"{side}_margin", margin)
    return document


def _our_styles() -> Any:
    return parse_xml((files(__package__) / "styles.xml").read_bytes())


def _name(style: Any) -> str:
    return (style.name_val or "").lower()


def _add_missing_styles(document: Document) -> None:
    """Word stores only the styles that a document has used."""
    styles = document.styles.element
    ids = style_ids(document)
    taken = set(styles.xpath("w:style/@w:styleId"))
    for style in map(deepcopy, _our_styles().findall(qn("w:style"))):
        own = style.get(qn("w:styleId"))
        if own in ids:
            continue
        ids[own] = f"{own}0" if own in taken else own
        style.set(qn("w:styleId"), ids[own])
        for link in style.xpath("w:basedOn | w:next"):
            link.set(qn("w:val"), ids[link.get(qn("w:val"))])
        if own == "ListBullet":
            style.pPr.get_or_add_numPr().get_or_add_numId().val = _add_bullets(document)
        styles.append(style)


def _add_bullets(document: Document) -> int:
    """The number of a new kind of list."""
    try:
        part: Any = document.part.part_related_by(RELATIONSHIP_TYPE.NUMBERING)
    except KeyError:
        empty = parse_xml(f"<w:numbering {nsdecls('w')}/>")
        part = NumberingPart(PackURI("/word/numbering.xml"), CONTENT_TYPE.WML_NUMBERING, empty, document.part.package)
        document.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
    numbering = part.element
    number = 1 + max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
    place = len(numbering.xpath("w:numPicBullet | w:abstractNum"))
    numbering.insert(place, parse_xml(_BULLETS.format(namespace=nsdecls("w"), number=number)))
    return numbering.add_num(number).numId


def _add_letterhead(document: Document, organisation: str | None, logo: str | None) -> None:
    if not (organisation or logo):
        return
    line = document.sections[0].header.paragraphs[0]
    if logo:
        picture = as_png(base64.b64decode(logo.partition(",")[2]), is_svg=logo.startswith("data:image/svg"))
        line.add_run().add_picture(io.BytesIO(picture), height=_LOGO_HEIGHT)
        line.add_run("  ")
    line.add_run(legal(organisation or "")).bold = True


def _has_page_numbers(document: Document) -> bool:
    """In a header or a footer that the pages after the first have."""
    section = document.sections[-1]
    instructions = "//w:instrText/text() | //w:fldSimple/@w:instr"
    found = (text for part in (section.header, section.footer) for text in part._element.xpath(instructions))
    return any("PAGE" in text.upper().split() for text in found)


def _add_page_numbers(document: Document, code: str) -> None:
    _ = language(code).text
    footer = document.sections[-1].footer
    is_empty = len(footer.paragraphs) == 1 and not footer._element.xpath("//w:r")
    line = footer.paragraphs[0] if is_empty else footer.add_paragraph()
    line._p.style = style_ids(document)["Footer"]
    line.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    runs = run(f"{_('Page')} ") + field("PAGE", "1") + run(f" {_('of')} ") + field("NUMPAGES", "1")
    line._p.extend(parse_xml(f"<w:p {nsdecls('w')}>{runs}</w:p>"))
