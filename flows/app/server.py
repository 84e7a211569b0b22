"""The app's addresses. A request is answered by a function of `pages` or `actions`, one at a time."""

import asyncio
import json
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any, get_args

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from reliab_tasks import limits
from reliab_tasks.editing.changes import FieldError
from reliab_tasks.errors import InputError
from reliab_tasks.messages import message
from reliab_tasks.model.portfolio import Language

from . import actions, pages, reports, what_if
from .guard import Guard
from .runs import Runs
from .uploads import Uploads
from .visit import Visit

Endpoint = Callable[[Request], Awaitable[Response]]
_LANGUAGES = get_args(Language)
_LARGEST_FORM = 4 * limits.CONFIG_BYTES
_PAGES = {
    "sheets": pages.sheets,
    "questions": pages.questions,
    "types": pages.types,
    "records": pages.records,
    "settings": pages.settings,
    "run": reports.run_page,
    "what-if": what_if.page,
}
_ACTIONS = {
    "save": actions.save,
    "design": actions.design,
    "add": actions.add_files,
    "enter": actions.enter_record,
    "withdraw": actions.withdraw_record,
    "start": reports.start_run,
    "prepare": what_if.prepare,
    "ask": what_if.ask,
    "keep": what_if.keep,
}


def application(home: Path, port: int, token: str) -> ASGIApp:
    """For the projects in this folder."""
    server = _Server(home, token)
    project = "/{lang}/{project}"
    routes = [
        Route("/", server.choose_language),
        Mount("/static", StaticFiles(packages=[(str(__package__), "static")])),
        Route("/upload", server.upload, methods=["PUT"]),
        Route("/{lang}/", server.page(pages.start)),
        Route("/{lang}/new", server.action(actions.new_project), methods=["POST"]),
        Route("/{lang}/demo", server.action(actions.open_demo), methods=["POST"]),
        *(Route(f"{project}/{name}", server.page(show)) for name, show in _PAGES.items()),
        *(Route(f"{project}/{name}", server.action(act), methods=["POST"]) for name, act in _ACTIONS.items()),
        # These wait for no other request.
        Route(f"{project}/progress", lambda request: JSONResponse(reports.progress(server.visit(request)))),
        Route(
            f"{project}/cancel", lambda request: JSONResponse(reports.cancel(server.visit(request))), methods=["POST"]
        ),
        Route(f"{project}/documents.zip", lambda request: reports.documents(server.visit(request))),
        Route(
            f"{project}/report/{{file:path}}",
            lambda request: reports.file(server.visit(request), request.path_params["file"]),
        ),
    ]
    return Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)], lifespan=server.lifespan), port, token)


class _Server:
    def __init__(self, home: Path, token: str) -> None:
        self._home = home
        self._root = f"/{token}"
        self._runs = Runs()
        self._uploads = Uploads()
        self._turn = asyncio.Lock()  # the readers' caches and the store serve one thread

    @asynccontextmanager
    async def lifespan(self, _: Starlette) -> AsyncIterator[None]:
        yield
        self._runs.cancel_all()
        self._uploads.close()

    def visit(self, request: Request) -> Visit:
        if (lang := request.path_params["lang"]) not in _LANGUAGES:
            raise HTTPException(404)
        key = request.path_params.get("project")
        return Visit(self._home, self._root, lang, key, dict(request.query_params), self._runs, self._uploads)

    async def choose_language(self, request: Request) -> Response:
        wanted = request.headers.get("accept-language", "")[:2].lower()
        return RedirectResponse(f"{self._root}/{wanted if wanted in _LANGUAGES else _LANGUAGES[0]}/")

    async def upload(self, request: Request) -> Response:
        return JSONResponse(await self._uploads.receive(request))

    def page(self, show: Callable[[Visit], str]) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            visit = self.visit(request)
            async with self._turn:
                try:
                    return HTMLResponse(await run_in_threadpool(show, visit))
                except HTTPException:
                    raise
                except Exception as error:
                    return HTMLResponse(visit.render("failed.html", cause=_said(visit, error)), _status(error))

        return endpoint

    def action(self, act: Callable[[Visit, dict[str, Any]], dict[str, Any]]) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            visit = self.visit(request)
            sent = await _form(request)
            async with self._turn:
                try:
                    return JSONResponse(await run_in_threadpool(act, visit, sent))
                except HTTPException:
                    raise
                except Exception as error:
                    where = "field" if isinstance(error, FieldError) else "keys"
                    return JSONResponse(
                        {"error": _said(visit, error), where: getattr(error, "keys", ())}, _status(error)
                    )

        return endpoint


async def _form(request: Request) -> dict[str, Any]:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > _LARGEST_FORM:
            raise HTTPException(413)
    try:
        return dict(json.loads(body))
    except (ValueError, TypeError):
        raise HTTPException(400) from None


def _status(error: Exception) -> int:
    return 422 if isinstance(error, InputError | OSError) else 500


def _said(visit: Visit, error: Exception) -> str:
    if isinstance(error, InputError):
        return visit.worded(error)
    if isinstance(error, OSError):
        return f"{error.filename or ''}: {error.strerror or error}."
    logging.getLogger("uvicorn.error").error("A request failed.", exc_info=error)
    return visit.words.text(
        message("This is a fault of the program. The terminal has its details, and your files are as they were.")
    )
