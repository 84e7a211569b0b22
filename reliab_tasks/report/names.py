"""Where a structure's page and its document live."""

import hashlib
import re
from unicodedata import normalize

DOCUMENTS = "documents"
_SAFE = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)[0-9a-z][0-9a-z_]{0,59}")


def page_path(structure_id: str) -> str:
    """From the output folder. An id that is not safe as it is, on every file system, gets a hash of itself."""
    name = structure_id
    if not _SAFE.fullmatch(name):
        readable = re.sub(r"[^0-9a-z]+", "_", structure_id.lower())[:40].strip("_") or "id"
        name = f"{readable}-{_digest(structure_id)}"
    return f"structures/{name}.html"


def document_path(structure_id: str) -> str:
    """Likewise. People look for a document by its name, so that keeps the id's letters, in any script."""
    name = structure_id
    if not _SAFE.fullmatch(name):
        readable = re.sub(r"[^\w-]+", "_", normalize("NFC", structure_id))[:50].strip("_-") or "id"
        name = f"{readable}-{_digest(structure_id)}"
    return f"{DOCUMENTS}/{name}.docx"


def _digest(structure_id: str) -> str:
    return hashlib.sha256(structure_id.encode()).hexdigest()[:12]
