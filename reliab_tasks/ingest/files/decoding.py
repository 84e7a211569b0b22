"""Bytes to text."""

import codecs
from pathlib import Path

from ... import limits
from ...errors import InputError
from .code_pages import CodePage, code_page

_AS_IT_IS = "valid UTF-8"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, name: str, limit: int = limits.TABLE_BYTES) -> bytes:
    try:
        if not path.is_file():
            raise InputError("no such file.", name)
        if path.stat().st_size > limit:
            raise InputError(f"the file is larger than the limit of {limit / limits.MEGABYTE:.3g} MB.", name)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror}.", name) from None


def as_utf8(data: bytes, name: str, encoding: str | None = None) -> bytes:
    """The text in UTF-8."""
    return recoded(data, name, encoding_of(data, name, encoding).name)


def encoding_of(data: bytes, name: str, stated: str | None) -> CodePage:
    """A byte-order mark and valid UTF-8 speak for themselves. What is `stated` settles the rest."""
    if marked := next((codec for mark, codec in _MARKS if data.startswith(mark)), None) or _wide_encoding(data):
        return CodePage(marked)
    if data.isascii() or _is_utf8(data):
        return CodePage(_AS_IT_IS)
    return CodePage(stated) if stated else code_page(data, name)


def recoded(data: bytes, name: str, found: str) -> bytes:
    """The text in UTF-8, from the encoding that was `found`."""
    if found == _AS_IT_IS:
        return data
    try:
        return data.decode(found).encode()
    except LookupError:
        raise InputError(f'"{found}" is not an encoding. Set reading.encoding to one such as cp1251.', name) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"this is not {found} text. Set reading.encoding, or save as UTF-8.", name, line) from None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _wide_encoding(data: bytes) -> str | None:
    head = data[:4000]
    if head.count(0) < max(len(head) / 10, 1):
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
