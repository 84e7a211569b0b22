"""The demo's own tables, tests and snow record included, saved in other ways."""

import io
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from estates import AS_OF, ROOT

from reliab_tasks.ingest.config import load_config
from reliab_tasks.ingest.portfolio import ingest


def as_text(encoding, **options):
    return lambda table: table.to_csv(index=False, **options).encode(encoding)


def as_workbook(table):
    buffer = io.BytesIO()
    table.to_excel(buffer, index=False, startrow=1, engine="xlsxwriter")
    return buffer.getvalue()


FORMS = {
    "russian excel": as_text("cp1251", sep=";", decimal=",", date_format="%d.%m.%Y", lineterminator="\r\n"),
    "us excel": as_text("cp1252", date_format="%m/%d/%Y"),
    "unicode text": as_text("utf-16", sep="\t", decimal=",", date_format="%d/%m/%y"),
    "xlsx": as_workbook,
    "parquet": lambda table: table.to_parquet(),
}


def test_the_tables_are_those_that_the_generator_writes(tmp_path):
    subprocess.run([sys.executable, shutil.copy(ROOT / "data/generate.py", tmp_path)], check=True)
    for path in (ROOT / "data").rglob("*.csv"):
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / path.relative_to(ROOT / "data")), pd.read_csv(path))


def test_three_cracks_are_read_monthly_and_raise_no_doubt():
    inputs = ingest(load_config(ROOT / "configs/demo.yaml"), AS_OF)
    cracks = inputs.readings[inputs.readings["variable"] == "crack"]
    assert cracks.groupby("element")["date"].nunique().tolist() == [24] * 3
    assert not inputs.notices["doubt"].any()


@pytest.mark.parametrize("form", FORMS)
def test_the_demo_reads_alike(tmp_path, form):
    for folder in ("configs", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for path in (tmp_path / "data").rglob("*.csv"):
        # As a spreadsheet would have them: ids as numbers, but for the register's.
        table = pd.read_csv(path, dtype={"series": str} | ({"structure_id": str} if path.stem == "structures" else {}))
        path.write_bytes(FORMS[form](table.astype({"date": "datetime64[s]"} if "date" in table else {})))
    clean, saved = (ingest(load_config(root / "configs/demo.yaml"), AS_OF) for root in (ROOT, tmp_path))
    assert saved.rejected.empty
    for name in ("structures", "elements", "design_values", "readings", "events", "evidence"):
        expected, found = (
            getattr(inputs, name).drop(columns=["file", "line"], errors="ignore") for inputs in (clean, saved)
        )
        pd.testing.assert_frame_equal(found, expected)
