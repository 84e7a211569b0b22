"""Sends one message for a run that brings news, to each address of `notify`, through Apprise.

No text here holds an address, or what Apprise says of one, since either may hold a password.
"""

import hashlib
import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from reliab_tasks.report.news import Message, News
from reliab_tasks.store import news
from reliab_tasks.store.database import Connection

_VARIABLE = re.compile(r"\$\{(\w+)\}")


class Unsent(Exception):
    """Its text says why, and is safe to show."""


@dataclass
class Outcome:
    sent: int = 0
    failures: list[str] = field(default_factory=list)


def send_news(addresses: tuple[str, ...], store: Connection, run_id: int, written: News) -> Outcome:
    """To each address what it has not been told. The run is committed already, and nothing here can fail it."""
    outcome = Outcome()
    masked: list[str] = []
    for number, address in enumerate(addresses, 1):
        with _attempt(outcome, number, address):
            service = _service(address)
            masked.append(service.url(privacy=True))
            # Two that differ only in their secrets are told apart by their order.
            recipient = hashlib.sha256(f"{masked.count(masked[-1])} {masked[-1]}".encode()).hexdigest()[:16]
            if not news.looks_back(store, run_id) and (untold := news.news_for(store, run_id, recipient)):
                _send(service, written.message(untold))
                outcome.sent += 1
                news.mark_told(store, run_id, recipient)
    return outcome


def send_trial(addresses: tuple[str, ...], message: Message) -> Outcome:
    outcome = Outcome()
    for number, address in enumerate(addresses, 1):
        with _attempt(outcome, number, address):
            _send(_service(address), message)
            outcome.sent += 1
    return outcome


def faults_of(addresses: tuple[str, ...]) -> list[str]:
    """What can be found wrong with them before anything is sent."""
    outcome = Outcome()
    for number, address in enumerate(addresses, 1):
        with _attempt(outcome, number, address):
            _service(address)
    return outcome.failures


@contextmanager
def _attempt(outcome: Outcome, number: int, address: str) -> Iterator[None]:
    """Turns any fault into a line of the outcome. Apprise's own log is off meanwhile."""
    log = logging.getLogger("apprise")
    was_disabled, log.disabled = log.disabled, True
    try:
        yield
    except Exception as error:
        scheme = re.match(r"[a-z][a-z0-9]{1,15}://", address)
        cause = str(error) if isinstance(error, Unsent) else f"it failed with {type(error).__name__}"
        outcome.failures.append(f"address {number} of notify{f' ({scheme[0]})' if scheme else ''}: {cause}.")
    finally:
        log.disabled = was_disabled


def _service(address: str) -> Any:
    from apprise import Apprise

    if unset := [name for name in _VARIABLE.findall(address) if not os.environ.get(name)]:
        raise Unsent(f"the environment variable {unset[0]} is not set")
    service = Apprise.instantiate(_VARIABLE.sub(lambda found: os.environ[found[1]], address))
    if not service:
        raise Unsent("Apprise does not know this form of address")
    return service


def _send(service: Any, message: Message) -> None:
    from apprise import Apprise, NotifyFormat

    if not Apprise(service).notify(title=message.title, body=message.text, body_format=NotifyFormat.TEXT):
        raise Unsent("the service did not answer, or refused the login or the message")
