"""What each recipient of messages has been told, and so what is news to them."""

from datetime import UTC, datetime

from .database import Connection

_BELOW = "(FROM run_structures WHERE run_id = $run AND category IN ('critical', 'deficient'))"


def news_for(connection: Connection, run_id: int, recipient: str) -> list[str]:
    """The structures that are below their target, or critical, and that they do not know to be. The worst is first."""
    found = connection.execute(
        f"""SELECT structure_id
        FROM {_BELOW} now LEFT JOIN (FROM told WHERE recipient = $recipient) known USING (structure_id)
        WHERE known.category IS NULL OR (now.category = 'critical' AND known.category <> 'critical')
        ORDER BY rank""",
        {"run": run_id, "recipient": recipient},
    )
    return [structure_id for (structure_id,) in found.fetchall()]


def looks_back(connection: Connection, run_id: int) -> bool:
    """Whether it is as of a date before that of an earlier run, which was no look ahead. It then brings no news."""
    later = """SELECT count(*) FROM runs WHERE run_id < $run AND as_of <= started_utc + INTERVAL 1 DAY
        AND as_of > (SELECT as_of FROM runs WHERE run_id = $run)"""
    return bool(connection.execute(later, {"run": run_id}).fetchall()[0][0])


def forget_the_mended(connection: Connection, run_id: int) -> None:
    """So that a structure which has become better is news when it becomes worse again."""
    connection.execute(
        f"DELETE FROM told WHERE structure_id NOT IN (SELECT structure_id FROM {_BELOW})", {"run": run_id}
    )
    connection.execute(
        f"""UPDATE told SET category = 'deficient'
        WHERE structure_id IN (SELECT structure_id FROM {_BELOW} WHERE category = 'deficient')""",
        {"run": run_id},
    )


def mark_told(connection: Connection, run_id: int, recipient: str) -> None:
    """Once the run's message to them has been sent."""
    keys = {"run": run_id, "recipient": recipient}
    now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
    connection.begin()
    connection.execute("DELETE FROM told WHERE recipient = ?", [recipient])
    connection.execute(
        f"INSERT INTO told BY NAME SELECT $recipient AS recipient, structure_id, category FROM {_BELOW}", keys
    )
    connection.execute("INSERT INTO messages (run_id, recipient, sent_utc) VALUES (?, ?, ?)", [run_id, recipient, now])
    connection.commit()
