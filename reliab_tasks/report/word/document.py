"""Turns a rendered page into a Word document. What folds away on the page follows the signature, as annexes."""

import base64
import io
import re
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import lru_cache
from itertools import groupby
from typing import Any

import docx
import lxml.html
from docx.document import Document
from docx.image.exceptions import UnrecognizedImageError
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Twips
from lxml import etree

from ..language import language
from ..style import Style, environment
from .pictures import chart_png
from .runs import PLAIN, Look, classes_of, content_of, field, legal, paragraph, run, runs_of
from .tables import framed, table_of
from .template import style_ids

_CHART = re.compile(r"<svg\b.*?</svg>", re.S)
_INLINE = ("a", "b", "br", "code", "em", "i", "math", "small", "span", "strong", "sub", "sup", "u")
_HEADINGS = {"h1": "Title", "h2": "Heading1", "h3": "Heading2", "h4": "Heading2"}
_BY_CLASS = {"verdict": "ReportVerdict", "notice": "ReportVerdict", "step": "ReportFormula", "small": "ReportNote"}
_BY_TAG = {"li": "ListBullet", "blockquote": "Quote", "header": "Subtitle", "footer": "ReportNote"}
_CHART_BOX = (Mm(105), Mm(60))
_PHOTOGRAPH_BOX = (Mm(110), Mm(75))
_USUAL_WIDTH = Mm(170)  # of the text, where a template gives no page size
_ROOM_TO_SIGN = 700  # twentieths of a point
_FIRST_PICTURE = 1000  # its id, above those of a letterhead
_LONGEST_PROPERTY = 255  # characters
_KEEP = "<w:keepNext/>"


def document_of(page: str, style: Style) -> bytes:
    """A docx file, begun from the style's own."""
    document = docx.Document(io.BytesIO(style.word or b""))
    # The parser of HTML would spoil a chart's own markup.
    charts = _CHART.findall(legal(page))
    root = lxml.html.document_fromstring(_CHART.sub("<chart></chart>", legal(page)))
    blocks = _Body(document, style, dict(zip(root.iter("chart"), charts, strict=True))).of(root.body)
    body = document.element.body
    body[-1:-1] = parse_xml(f"<w:body {nsdecls('w', 'm')}>{blocks}</w:body>")  # before the section's settings

    about = document.core_properties
    about.title = (root.findtext(".//title") or "")[:_LONGEST_PROPERTY]
    about.author = about.last_modified_by = legal(style.organisation or "")[:_LONGEST_PROPERTY]
    about.comments = ""
    about.created = about.modified = datetime.now(UTC).replace(microsecond=0)
    saved = io.BytesIO()
    document.save(saved)
    return saved.getvalue()


@lru_cache(maxsize=4)
def _chart_styles(style: Style) -> str:
    return environment(style).get_template("charts.css").render()


class _Body:
    """An element that it does not know is taken for its content, so that a user's own template loses no text."""

    def __init__(self, document: Document, style: Style, charts: dict[Any, str]) -> None:
        self._document = document
        self._style = style
        self._charts = charts
        self._ = language(style.language).text
        self._ids = style_ids(document)
        self._counts: Counter[str] = Counter()
        self._annexes: list[Any] = []
        section = document.sections[-1]
        sides = (section.left_margin or 0) + (section.right_margin or 0)
        self._width = int((section.page_width - sides if section.page_width else _USUAL_WIDTH) / Twips(1))

    def of(self, body: Any) -> str:
        """Word's markup for the page's body."""
        for letterhead in body.xpath(".//*[@class='brand']/img | .//*[@class='brand']/b"):
            letterhead.drop_tree()  # the document has its own
        for dated in body.xpath(".//*[@class='brand']/span"):
            dated.text = f" · {dated.text or ''}"
        blocks = list(self._within(body, "Normal", PLAIN))
        for number, annex in enumerate(self._annexes, 1):
            heading = run(f"{self._('Annex')} {number}. {_title(annex)}")
            blocks.append(self._paragraph("Heading1", heading, "<w:pageBreakBefore/>" * (number == 1)))
            blocks += self._within(annex, "Normal", PLAIN)
        return "".join(blocks) + self._paragraph("Normal", "") * blocks[-1].endswith("</w:tbl>")

    def _within(self, node: Any, style: str, look: Look) -> Iterator[str]:
        """Each stretch of running text is a paragraph, and annexes that follow each other share one."""
        content = [part for part in content_of(node) if isinstance(part, str) or part.tag != "summary"]
        content = [part for place, part in enumerate(content) if not _is_gap(content, place)]
        for kind, parts in groupby(content, _kind):
            if kind == "text":
                if runs := runs_of(parts, look):
                    yield self._paragraph(style, runs, _KEEP * _goes_with_the_next(node))
            elif kind == "annex":
                yield self._paragraph("ReportNote", run(" ".join(map(self._reference, parts)), Look(is_italic=True)))
            else:
                for part in parts:
                    yield from self._block(part, style, look)

    def _block(self, node: Any, style: str, look: Look) -> Iterator[str]:
        classes = classes_of(node)
        if node.tag in _HEADINGS:
            yield self._paragraph(_HEADINGS[node.tag], runs_of(content_of(node)))
        elif node.tag == "table":
            if title := node.getparent().get("aria-label"):
                yield self._caption("Table", title, _KEEP)
            yield table_of(node, self._width, self._ids["TableGrid"], self._ids["ReportTableText"])
        elif node.tag == "dl":
            yield table_of(_as_a_table(node), self._width, self._ids["TableGrid"], self._ids["ReportTableText"])
        elif node.tag == "figure":
            yield from self._figure(node)
        elif node.tag == "chart":
            yield self._chart(node, "")
        elif node.tag == "img":
            yield from self._photograph(node)
        elif "sign" in classes:
            yield self._place_to_sign(node)
        else:
            by_class = next((_BY_CLASS[name] for name in classes if name in _BY_CLASS), style)
            own = style if style == "ReportVerdict" and node.tag != "li" else _BY_TAG.get(node.tag, by_class)
            yield from self._within(node, own, look.within(node) if node.tag == "p" else look)

    def _paragraph(self, style: str, runs: str, properties: str = "") -> str:
        return paragraph(self._ids[style], runs, properties)

    def _reference(self, annex: Any) -> str:
        self._annexes.append(annex)
        return f"{_title(annex)}: {self._('annex {number}', number=len(self._annexes))}."

    def _caption(self, sequence: str, title: str, properties: str = "") -> str:
        """Numbered by Word, so that the numbers follow when one is added or removed."""
        self._counts[sequence] += 1
        name = self._("Table") if sequence == "Table" else self._("Figure")
        number = field(f"SEQ {name} \\* ARABIC", str(self._counts[sequence]))
        return self._paragraph("Caption", run(f"{name} ") + number + run(f" — {title}"), properties)

    def _figure(self, node: Any) -> Iterator[str]:
        caption = node.find("figcaption")
        title = "" if caption is None else " ".join((caption.text or "").split())
        yield from (self._chart(chart, title) for chart in node.iterchildren("chart"))
        if caption is not None:
            notes = runs_of(content_of(caption)[1:] if title else content_of(caption))
            yield self._caption("Figure", title, f'{_KEEP * bool(notes)}<w:jc w:val="center"/>')
            yield self._paragraph("ReportNote", notes, '<w:jc w:val="center"/>') * bool(notes)
        for other in (child for child in node if child.tag not in ("chart", "figcaption")):
            yield from self._block(other, "Normal", PLAIN)

    def _chart(self, node: Any, title: str) -> str:
        return self._picture(chart_png(self._charts[node], _chart_styles(self._style)), _CHART_BOX, title)

    def _photograph(self, node: Any) -> Iterator[str]:
        """Only one that the page holds itself: nothing is fetched."""
        title = node.get("alt", "")
        try:
            picture = base64.b64decode(node.get("src", "").partition(";base64,")[2])
            yield self._picture(picture, _PHOTOGRAPH_BOX, title)
        except (ValueError, UnrecognizedImageError):
            yield self._paragraph("ReportNote", run(f"[{title}]"))
        else:
            yield self._caption("Figure", title, '<w:jc w:val="center"/>')

    def _picture(self, picture: bytes, box: tuple[int, int], title: str) -> str:
        inline = self._document.part.new_pic_inline(io.BytesIO(picture), width=box[0])
        if inline.extent.cy > box[1]:
            inline = self._document.part.new_pic_inline(io.BytesIO(picture), height=box[1])
        self._counts["picture"] += 1
        inline.docPr.set("id", str(_FIRST_PICTURE + self._counts["picture"]))
        inline.docPr.set("descr", title)
        drawing = etree.tostring(inline, encoding="unicode")
        return self._paragraph("ReportFigure", f"<w:r><w:drawing>{drawing}</w:drawing></w:r>")

    def _place_to_sign(self, node: Any) -> str:
        """A line to write on, over each of its labels."""
        room = self._paragraph("Normal", "", f'{_KEEP}<w:spacing w:before="{_ROOM_TO_SIGN}" w:after="0"/>')
        line = '<w:pBdr><w:top w:val="single" w:sz="6" w:space="1" w:color="auto"/></w:pBdr>'
        labels = [self._paragraph("ReportTableText", runs_of(content_of(label)), line) for label in node]
        cells = "".join(f"<w:tc>{room}{label}</w:tc>" for label in labels)
        return framed([self._width // len(node)] * len(node), f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{cells}</w:tr>")


def _kind(part: Any) -> str:
    if isinstance(part, str) or part.tag in _INLINE:
        return "text"
    return "annex" if part.tag == "details" else "block"


def _is_gap(content: list[Any], place: int) -> bool:
    """Whether this part is the white space after an annex."""
    part = content[place]
    return isinstance(part, str) and not part.strip() and place > 0 and _kind(content[place - 1]) == "annex"


def _goes_with_the_next(node: Any) -> bool:
    """A signature must not stand alone on a page, nor a photograph apart from its defect."""
    following = node.getnext()
    return following is not None and (following.tag == "img" or "sign" in classes_of(following))


def _title(annex: Any) -> str:
    summary = annex.find("summary")
    return "" if summary is None else " ".join(summary.text_content().split())


def _as_a_table(terms: Any) -> Any:
    """A list of terms, with a row for each and its values side by side."""
    table = lxml.html.Element("table")
    body = etree.SubElement(table, "tbody")
    for node in list(terms.iter("dt", "dd")):
        if node.tag == "dt" or not len(body):
            etree.SubElement(body, "tr")
        for note in node.iterchildren("small"):
            note.text = f"  {note.text or ''}"
        node.tag = "td"
        node.tail = None
        node.set("class", "l")
        body[-1].append(node)
    return table
