"""A page's table as Word's."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .runs import Look, classes_of, content_of, paragraph, runs_of

_MARGIN = 60  # twentieths of a point, at each side of a cell's text
_PADDING = 2.0  # that margin and the border, in letters
_LETTER = 105  # the width of a letter in a table, likewise in twentieths of a point
_BOLD = 1.1  # how much wider a heading's letters are
_LONGEST_WORD = 24  # letters; a longer one is broken
_HEADER_LINES = 2  # that a column's heading should fit in
_SMALLER = 15  # half points, for the text of a crowded table
_KEPT_WHOLE = 12  # rows; a longer table may go on over the page
_SHADE = '<w:shd w:val="clear" w:color="auto" w:fill="F3F5F8"/>'
_ALL_LEFT = ("readings", "inputs")  # classes of tables


@dataclass(frozen=True)
class _Cell:
    node: Any
    column: int
    span: int
    merge: str = ""  # Word's mark for one that spans rows


def table_of(node: Any, width: int, table_style: str, text_style: str) -> str:
    """From a `table` element. The `width` is in twentieths of a point. Its header is repeated on each page."""
    rows = list(node.iter("tr"))
    grid = _placed(rows)
    if not any(grid):
        return ""
    widths, is_crowded = _widths(grid, width)
    size = _SMALLER if is_crowded else None
    is_left = any(name in _ALL_LEFT for name in classes_of(node))
    written = []
    for place, (row, cells) in enumerate(zip(rows, grid, strict=True)):
        is_header = row.getparent().tag == "thead"
        is_shaded = is_header or "head" in classes_of(row)
        keep = "<w:keepNext/>" if is_shaded or place + 1 < len(rows) <= _KEPT_WHOLE else ""
        texts = (_text(cell, text_style, keep, Look(is_header, size=size), is_left) for cell in cells)
        content = "".join(_cell(cell, widths, is_shaded, text) for cell, text in zip(cells, texts, strict=True))
        written.append(f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_header}</w:trPr>{content}</w:tr>")
    return framed(widths, "".join(written), f'<w:tblStyle w:val="{table_style}"/>')


def framed(widths: list[int], rows: str, style: str = "") -> str:
    """A table of these rows."""
    margins = "".join(f'<w:{side} w:w="{_MARGIN}" w:type="dxa"/>' for side in ("left", "right"))
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr>{style}<w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"
    )


def _placed(rows: list[Any]) -> list[list[_Cell]]:
    """Each row's cells, with one for each that reaches down into it from above."""
    grid: list[dict[int, _Cell]] = [{} for _ in rows]
    for place, row in enumerate(rows):
        column = 0
        for node in row.iterchildren("td", "th"):
            while column in grid[place]:
                column += grid[place][column].span
            span, height = (int(own) if (own := node.get(key, "")).isdecimal() else 1 for key in ("colspan", "rowspan"))
            grid[place][column] = _Cell(node, column, span, '<w:vMerge w:val="restart"/>' * (height > 1))
            for below in grid[place + 1 : place + height]:
                below[column] = _Cell(None, column, span, "<w:vMerge/>")
            column += span
    return [[cells[column] for column in sorted(cells)] for cells in grid]


def _widths(grid: list[list[_Cell]], width: int) -> tuple[list[int], bool]:
    """Of the columns, and whether their longest words all but fill the table.

    As a browser shares it out: each has room for its longest word, and the rest goes by the length of its texts.
    """
    count = max(cell.column + cell.span for cells in grid for cell in cells)
    least = np.ones(count)
    wanted = np.ones(count)
    for cell in (cell for cells in grid for cell in cells if cell.node is not None and cell.span == 1):
        text = " ".join(" ".join(cell.node.itertext()).split())
        is_unbroken = "n" in classes_of(cell.node) or "low" in classes_of(cell.node)
        longest = len(text) if is_unbroken else max(map(len, text.split(" ")))
        is_in_header = cell.node.getparent().getparent().tag == "thead"
        least[cell.column] = max(least[cell.column], min(longest, _LONGEST_WORD) * (_BOLD if is_in_header else 1))
        wanted[cell.column] = max(wanted[cell.column], len(text) / (_HEADER_LINES if is_in_header else 1))
    least += _PADDING
    more = np.maximum(wanted + _PADDING - least, 0)
    room = max(width / _LETTER - least.sum(), 0)
    letters = least + more * min(room / max(more.sum(), 1), 1)
    return (width * letters / letters.sum()).astype(int).tolist(), room < count


def _text(cell: _Cell, style: str, keep: str, look: Look, is_left: bool) -> str:
    if cell.node is None:
        return paragraph(style, "", keep)
    is_heading = cell.node.tag == "th"
    is_in_header = cell.node.getparent().getparent().tag == "thead"
    if is_left or "l" in classes_of(cell.node) or (is_heading and not is_in_header):
        side = "left"
    else:
        side = "center" if cell.span > 1 else "right"
    look = look._replace(is_bold=look.is_bold or (is_heading and cell.span == 1))
    return paragraph(style, runs_of(content_of(cell.node), look.within(cell.node)), f'{keep}<w:jc w:val="{side}"/>')


def _cell(cell: _Cell, widths: list[int], is_shaded: bool, text: str) -> str:
    width = sum(widths[cell.column : cell.column + cell.span])
    span = f'<w:gridSpan w:val="{cell.span}"/>' * (cell.span > 1)
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{span}{cell.merge}{_SHADE * is_shaded}</w:tcPr>{text}</w:tc>'
    )
