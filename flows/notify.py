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
class Delivery:
    sent: int = 0
    failures: list[str] = field(default_factory=list)


def send_news(addresses: tuple[str, ...], store: Connection, run_id: int, written: News) -> Delivery:
    """To each address what it has not been told. The run is committed already, and nothing here can fail it."""
    delivery = Delivery()
    if news.looks_back(store, run_id):
        return delivery
    masked: list[str] = []
    for number, address in enumerate(addresses, 1):
        with _attempt(delivery, number, address):
            service = _service(address)
            masked.append(service.url(privacy=True))
            # Two that differ only in their secrets are told apart by their order.
            recipient = hashlib.sha256(f"{masked.count(masked[-1])} {masked[-1]}".encode()).hexdigest()[:16]
            if untold := news.news_for(store, run_id, recipient):
                _send(service, written.message(untold))
                delivery.sent += 1
                news.mark_told(store, run_id, recipient)
    return delivery


def try_addresses(addresses: tuple[str, ...], trial: Message | None) -> Delivery:
    """What is wrong with each. With no trial to send, that is what can be found from the address alone."""
    delivery = Delivery()
    for number, address in enumerate(addresses, 1):
        with _attempt(delivery, number, address):
            service = _service(address)
            if trial:
                _send(service, trial)
                delivery.sent += 1
    return delivery


@contextmanager
def _attempt(delivery: Delivery, number: int, address: str) -> Iterator[None]:
    """Turns any fault into a line of the delivery. Apprise's own log is off meanwhile."""
    log = logging.getLogger("apprise")
    was_disabled, log.disabled = log.disabled, True
    try:
        yield
    except Exception as error:
        scheme = re.match(r"[a-z][a-z0-9]{1,15}://", address)
        cause = str(error) if isinstance(error, Unsent) else f"it failed with {type(error).__name__}"
        delivery.failures.append(f"address {number} of notify{f' ({scheme[0]})' if scheme else ''}: {cause}.")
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
