"""The store, the CSV files and the manual all follow the declared columns."""

import gzip

import duckdb
import pandas as pd
import pytest
from estates import ROOT
from output_manual import as_written, column_lists

from reliab_tasks.columns.catalog import PUBLISHED, STORED
from reliab_tasks.store import database


def test_the_manual_lists_every_published_column():
    assert as_written() == column_lists(), "run python tests/support/output_manual.py"


def test_each_csv_file_has_its_declared_columns(assessed):
    assert {name: list(assessed.table(name)) for name in PUBLISHED} == {n: e.names for n, e in PUBLISHED.items()}


def test_a_column_that_the_latest_format_lacks_needs_a_new_format(tmp_path):
    """Declared columns are added only when a store is migrated."""
    kept = ROOT / "tests" / "store" / "formats" / f"{len(database.migrations())}.duckdb.gz"
    (tmp_path / "kept.duckdb").write_bytes(gzip.decompress(kept.read_bytes()))
    with duckdb.connect(tmp_path / "kept.duckdb", read_only=True) as store:
        stored = set(store.sql("SELECT table_name, column_name FROM duckdb_columns()").fetchall())
    assert {(table.name, name) for table in STORED.values() for name in table.names} - stored == set()


def test_a_stage_cannot_give_a_column_that_is_not_declared():
    with pytest.raises(ValueError, match="surprise"):
        STORED["factors"].of(STORED["factors"].empty().assign(surprise=pd.Series(dtype=float)))
