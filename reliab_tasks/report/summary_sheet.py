"""The workbook's first sheet: for people, in the report's language, with the figures of the portfolio's page."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ..store.run import Run
from .language import LONGEST_YEARS, Language
from .standing import as_shown, in_rank_order
from .tables import as_text
from .terms import CATEGORIES
from .xlsx import HUNDREDTHS, SHEET_ROWS, WRAPPED, SheetColumn, Workbook, sheet_rows

_ROWS_AT_A_TIME = 25_000


def write_summary(book: Workbook, standing: pd.DataFrame, words: Language, run: Run) -> None:
    """The least safe first. A column that is empty throughout is left out."""
    rows = as_shown(standing.iloc[in_rank_order(standing)[:SHEET_ROWS]], run)
    columns = {column: cells for column, cells in _columns(rows, words).items() if cells.notna().any()}
    table = pa.table([pa.array(cells) for cells in columns.values()], [column.title for column in columns])
    with book.sheet_for_people(words.text("Summary"), list(columns), len(table)) as sheet:
        for batch in table.to_batches(_ROWS_AT_A_TIME):
            texts = [as_text(cells) for cells in batch.columns]
            sheet.write(sheet_rows(texts, batch.schema.types, [column.style for column in columns]))


def _columns(rows: pd.DataFrame, words: Language) -> dict[SheetColumn, pd.Series]:
    _ = words.text
    category = rows["category"].map({code: _(name) for code, name in CATEGORIES.items()})
    category = category.mask(rows["in_use"].eq(False), category + f" ({_('Not in use')})")
    is_outdated = rows["concluded_on"] < rows["evidence_until"]
    return {
        SheetColumn(_("Rank"), 8): rows["rank"].astype("Int64"),
        SheetColumn(_("Structure"), 16, WRAPPED): rows["structure_id"],
        SheetColumn(_("Title"), 26, WRAPPED): rows["name"],
        SheetColumn(_("Category"), 18, WRAPPED): category,
        SheetColumn(_("Chief reason"), 70, WRAPPED): rows["fact"],
        SheetColumn(_("Governing element"), 16, WRAPPED): rows["element_id"],
        SheetColumn(_("β now"), 10, HUNDREDTHS): rows["beta_projected"],
        SheetColumn(_("Target"), 13, HUNDREDTHS): rows["beta_target"].where(rows["beta_projected"].notna()),
        SheetColumn(_("Utilization"), 16, HUNDREDTHS): rows["code_utilization"],
        SheetColumn(_("Years left, up to 100"), 14): _whole_years(rows["years_to_target"]),
        SheetColumn(_("Survey by"), 14): _dates(rows["survey_by"]),
        SheetColumn(_("Engineer’s conclusion"), 14): _dates(rows["concluded_on"]),
        SheetColumn(_("State that it assigns"), 22, WRAPPED): rows["assigned_state"],
        SheetColumn(_("Later evidence"), 14): _dates(rows["evidence_until"].where(is_outdated)),
    }


def _whole_years(years: pd.Series) -> pd.Series:
    """Rounded down, as the pages do."""
    return np.floor(years.astype(float).clip(upper=LONGEST_YEARS)).astype("Int64")


def _dates(moments: pd.Series) -> pd.Series:
    return moments.astype("datetime64[s]").astype(pd.ArrowDtype(pa.date32()))
