"""Removes old runs from a store."""

from pathlib import Path

from ..columns.catalog import STORED
from . import database
from .alerts import WAITING


def prune_runs(path: Path, keep: int) -> list[int]:
    """Keeps the latest runs and their inputs. Returns the runs that went."""
    with database.reading(path) as store:
        runs = [run_id for (run_id,) in store.execute("SELECT run_id FROM runs ORDER BY run_id").fetchall()]
    old = runs[:-keep]
    # By the last run to go, so that one which is stored meanwhile stays.
    is_kept = f"run_id > {max(old, default=0):d}"
    by_key = {"run_id": is_kept, "load_id": f"load_id IN (SELECT load_id FROM runs WHERE {is_kept})"}
    kept = {name: by_key[table.key] for name, table in STORED.items() if table.key}
    kept |= {"runs": is_kept, "loads": by_key["load_id"], "alerts": f"{is_kept} OR ({WAITING})"}
    # The cache does not know which run needs which solution.
    database.rewrite(path, kept | ({"solutions": "false"} if old else {}))
    return old
