"""Where a structure's page and its document live."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from unicodedata import normalize

DOCUMENTS = "documents"
_RESERVED = r"(con|prn|aux|nul|com\d|lpt\d)"  # by Windows
_SAFE = re.compile(rf"(?!{_RESERVED}$)[0-9a-z][0-9a-z_]{{0,59}}")


def page_path(structure_id: str) -> str:
    """From the output folder. An id that is not safe as it is, on every file system, gets a hash of itself."""
    name = structure_id
    if not _SAFE.fullmatch(name):
        readable = re.sub(r"[^0-9a-z]+", "_", structure_id.lower())[:40].strip("_") or "id"
        name = f"{readable}-{_digest(structure_id)}"
    return f"structures/{name}.html"


def document_paths(structure_ids: Sequence[str]) -> list[str]:
    """Likewise. People look for a document by its name, so only one that would be another's too gets a hash."""
    names = [re.sub(r"[^\w-]+", "_", normalize("NFC", own))[:50].strip("_-") or "id" for own in structure_ids]
    uses = Counter(name.casefold() for name in names)
    paths = []
    for structure_id, name in zip(structure_ids, names, strict=True):
        is_own = uses[name.casefold()] == 1 and not re.fullmatch(_RESERVED, name.lower())
        paths.append(f"{DOCUMENTS}/{name if is_own else f'{name}~{_digest(structure_id)}'}.docx")
    return paths


def _digest(structure_id: str) -> str:
    return hashlib.sha256(structure_id.encode()).hexdigest()[:12]
