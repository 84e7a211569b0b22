"""Files on their way from the page into a project."""

import secrets
import shutil
from contextlib import suppress
from os import utime
from pathlib import Path
from tempfile import TemporaryDirectory

from starlette.exceptions import HTTPException
from starlette.requests import Request

from reliab_tasks import limits
from reliab_tasks.editing.project import free_name

_MILLISECONDS = 1000


class Uploads:
    """Each waits in a temporary folder, under a ticket, until an action takes it."""

    def __init__(self) -> None:
        self._folder = TemporaryDirectory(prefix="reliab-")
        self._waiting: dict[str, Path] = {}

    async def receive(self, request: Request) -> str:
        """The ticket of the request's body. One past the readers' limit is cut off."""
        ticket = secrets.token_hex(8)
        folder = Path(self._folder.name) / ticket
        folder.mkdir()
        path = free_name(folder, request.query_params.get("name", ""))
        try:
            with path.open("wb") as file:
                async for chunk in request.stream():
                    if file.tell() + len(chunk) > limits.TABLE_BYTES:
                        raise HTTPException(413)
                    file.write(chunk)
        except BaseException:
            shutil.rmtree(folder)
            raise
        with suppress(KeyError, ValueError, OverflowError):  # a draft guesses an undated survey's date from it
            saved = int(request.query_params["saved"]) / _MILLISECONDS
            utime(path, (saved, saved))
        self._waiting[ticket] = path
        return ticket

    def taken(self, tickets: list[str]) -> list[Path]:
        """Their files, which the caller may move."""
        if not tickets or not self._waiting.keys() >= set(tickets):
            raise HTTPException(400)
        return [self._waiting.pop(ticket) for ticket in tickets]

    def close(self) -> None:
        """Deletes what was never taken."""
        self._folder.cleanup()
