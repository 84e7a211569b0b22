"""`reliab app`."""

import secrets
import socket
import webbrowser
from pathlib import Path
from threading import Thread
from typing import Annotated

import typer

from reliab_tasks.errors import InputError

HOST = "127.0.0.1"
_TOKEN_BYTES = 24
_SECONDS_TO_STOP = 2  # that a request may still take after Ctrl-C


def app(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="A project, or the folder for projects.")] = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """Serve a page on this computer that leads from a workbook to its report, with no YAML."""
    if folder.is_file() and folder.name == "portfolio.yaml":
        folder = folder.parent
    if folder.is_file():
        raise InputError("name a folder. Workbooks are dropped on the page.", folder)
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(f"port {port} cannot be used: {error.strerror}. Leave out --port.") from None
    port = listener.getsockname()[1]
    token = secrets.token_urlsafe(_TOKEN_BYTES)
    address = f"http://{HOST}:{port}/{token}/"
    # A request waits at the socket while the libraries load.
    print(f"{address}\nOpen this address in a browser. Ctrl-C here stops the page.", flush=True)
    if not no_browser:
        Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    import uvicorn

    from ..app.server import application

    served = application(folder.resolve(), port, token)
    quiet = uvicorn.Config(served, log_level="warning", access_log=False, timeout_graceful_shutdown=_SECONDS_TO_STOP)
    uvicorn.Server(quiet).run(sockets=[listener])
