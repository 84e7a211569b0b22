"""Streams columns into an xlsx file. Libraries write cell by cell, which for a portfolio takes minutes."""

import time
import zipfile
from types import TracebackType
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from zlib_ng import zlib_ng

from ..arrays import Ints

SHEET_ROWS = 1_048_575  # below the header; a longer table goes on in another sheet
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_END_OF_STREAM = b"\x03\x00"  # an empty final block (RFC 1951)


def joined_bytes(texts: pa.Array) -> pa.Buffer:
    """All the texts end to end, without a copy."""
    if not len(texts):
        return pa.py_buffer(b"")
    width = np.int64 if texts.type == pa.large_binary() else np.int32
    offsets = np.frombuffer(texts.buffers()[1], width)[texts.offset :]
    return texts.buffers()[2][offsets[0] : offsets[len(texts)]]


def byte_lengths(texts: pa.Array) -> Ints:
    return pc.binary_length(texts).to_numpy()


def sheet_rows(cells: list[pa.Array], is_number: list[bool]) -> pa.Array:
    """Text is written as inline strings, which are never run as formulas."""
    tagged = [_number_cells(c) if numeric else _text_cells(c) for c, numeric in zip(cells, is_number, strict=True)]
    return pc.binary_join_element_wise(
        "<row>", *(part for parts in tagged for part in parts), "</row>", "", null_handling="replace"
    )


class Deflater:
    """Deflates each part by itself, so that parts can be joined in any company. Gives the CRC and size as well."""

    def __init__(self) -> None:
        self._stream = zlib_ng.compressobj(2, wbits=-zlib_ng.MAX_WBITS)

    def __call__(self, xml: bytes | memoryview) -> tuple[bytes, int, int]:
        deflated = self._stream.compress(xml) + self._stream.flush(zlib_ng.Z_FULL_FLUSH) if xml else b""
        return deflated, zlib_ng.crc32(xml), len(xml)


class _DeflatedEntry:
    """zipfile takes no data that is deflated already. So it goes in as stored, and its header is then put right."""

    def __init__(self, archive: zipfile.ZipFile, file: IO[bytes], name: str) -> None:
        self._info, self._file = zipfile.ZipInfo(name, time.localtime()[:6]), file
        self._stream, self._crc, self._size = archive.open(self._info, "w"), 0, 0

    def write(self, deflated: bytes, crcs: list[int], sizes: list[int]) -> None:
        self._stream.write(deflated)
        for crc, size in zip(crcs, sizes, strict=True):
            self._crc, self._size = zlib_ng.crc32_combine(self._crc, crc, size), self._size + size

    def write_text(self, xml: str) -> None:
        deflated, crc, size = Deflater()(xml.encode())
        self.write(deflated, [crc], [size])

    def close(self, last: str) -> None:
        with self._stream:
            self.write_text(last)
            self._stream.write(_END_OF_STREAM)
        info, end = self._info, self._file.tell()
        info.compress_type, info.CRC, info.file_size = zipfile.ZIP_DEFLATED, self._crc, self._size
        self._file.seek(info.header_offset)
        self._file.write(info.FileHeader(zip64=False))
        self._file.seek(end)


class WorkbookStream:
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._archive = file, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED)
        self._titles: list[str] = []
        self._headers: list[str] = []
        self._sheet: _DeflatedEntry | None = None
        self._table, self._room = "", 0

    def start(self, table: str, headers: list[str]) -> None:
        self._close_sheet()
        earlier = sum(title.split(" ")[0] == table for title in self._titles)
        self._titles.append(f"{table} {earlier + 1}" if earlier else table)
        self._table, self._headers, self._room = table, headers, SHEET_ROWS
        self._sheet = _DeflatedEntry(self._archive, self._file, f"xl/worksheets/sheet{len(self._titles)}.xml")
        frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        header = "".join(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in headers)
        self._sheet.write_text(
            f'{_XML}<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">{frozen}</sheetView></sheetViews>'
            f'<cols><col min="1" max="{len(headers)}" width="16" customWidth="1"/></cols>'
            f"<sheetData><row>{header}</row>"
        )

    def append(self, blocks: pa.Array, rows: Ints, crc: Ints, size: Ints) -> Ints:
        """Adds deflated blocks of rows to the table last started. Returns where in the file each begins."""
        lengths, places, done = byte_lengths(blocks), np.zeros(len(blocks), np.int64), 0
        while done < len(blocks):
            if rows[done] > self._room:
                self.start(self._table, self._headers)
            assert self._sheet
            fitting = slice(done, done + max(int(np.searchsorted(rows[done:].cumsum(), self._room, "right")), 1))
            places[fitting] = self._file.tell() + lengths[fitting].cumsum() - lengths[fitting]
            self._sheet.write(joined_bytes(blocks[fitting]), crc[fitting].tolist(), size[fitting].tolist())
            self._room, done = self._room - int(rows[fitting].sum()), fitting.stop
        return places

    def __enter__(self) -> "WorkbookStream":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        with self._archive as archive:
            self._close_sheet()
            numbered = list(enumerate(self._titles, 1))
            sheets = "".join(f'<sheet name="{title}" sheetId="{n}" r:id="r{n}"/>' for n, title in numbered)
            types = "".join(
                f'<Override PartName="/xl/worksheets/sheet{n}.xml" ContentType="{_TYPE}.worksheet+xml"/>'
                for n, _ in numbered
            )
            parts = {
                "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
                '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
                '<Default Extension="xml" ContentType="application/xml"/>'
                f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>{types}</Types>',
                "_rels/.rels": _relations("officeDocument", ["xl/workbook.xml"]),
                "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><sheets>{sheets}</sheets></workbook>',
                "xl/_rels/workbook.xml.rels": _relations(
                    "worksheet", [f"worksheets/sheet{n}.xml" for n, _ in numbered]
                ),
            }
            for name, text in parts.items():
                archive.writestr(name, _XML + text)

    def _close_sheet(self) -> None:
        sheet, self._sheet = self._sheet, None
        if sheet:
            sheet.close("</sheetData></worksheet>")


def _number_cells(column: pa.Array) -> list[pa.Array | str]:
    if not column.null_count:
        return ["<c><v>", column, "</v></c>"]
    return [pc.binary_join_element_wise("<c><v>", column, "</v></c>", "").fill_null("<c/>")]


def _text_cells(column: pa.Array) -> list[pa.Array | str]:
    coded = pc.dictionary_encode(column)
    texts = pc.replace_substring_regex(coded.dictionary, r"[\x00-\x08\x0b-\x1f\x{fffe}\x{ffff}]", " ")
    texts = pc.utf8_slice_codeunits(texts, 0, 32_767)
    for sign, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")):
        texts = pc.replace_substring(texts, sign, entity)
    cells = pc.binary_join_element_wise('<c t="inlineStr"><is><t>', texts, "</t></is></c>", "")
    return [cells.take(coded.indices).fill_null("<c/>")]


def _relations(kind: str, targets: list[str]) -> str:
    entries = (
        f'<Relationship Id="r{n}" Type="{_RELATIONS}/{kind}" Target="{target}"/>' for n, target in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(entries)}</Relationships>'
