"""A run in a process of its own, which can be ended at any time. It tells how it goes, a line of JSON at a time."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from typing import Any

from reliab_tasks.errors import InputError

from ..pipeline import assess
from ..request import Request
from ..runners import Runner
from ..summary import unsent_lines


def _tell(**news: Any) -> None:
    with suppress(OSError):  # the run goes on, though the server has gone
        os.write(sys.stdout.fileno(), f"{json.dumps(news)}\n".encode())


class _Telling(Runner):
    @contextmanager
    def watching(self, name: str, count: int | None) -> Iterator[Callable[[], None]]:
        done = 0

        def advance() -> None:
            nonlocal done
            done += 1
            _tell(stage=name, share=done / count if count else 0)

        _tell(stage=name, share=0)
        yield advance


def main() -> None:
    """The one argument holds those of `Request.of`, as JSON."""
    asked = json.loads(sys.argv[1])
    try:
        summary = assess(Request.of(**asked | {"as_of": date.fromisoformat(asked["as_of"])}), _Telling())
    except InputError as error:
        _tell(fault=[error.cause, error.file and str(error.file), error.line, error.column], keys=error.keys)
    except OSError as error:
        _tell(fault=[f"{error.strerror or error}.", error.filename, None, None], keys=())
    else:
        _tell(warnings=list(unsent_lines(summary)))


if __name__ == "__main__":
    main()
