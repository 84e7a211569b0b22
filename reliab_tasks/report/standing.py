"""Every structure with its result and its own reason, as the portfolio's page and the tables for people show it."""

import numpy as np
import pandas as pd
import pyarrow as pa

from ..arrays import Ints, shown_beta
from ..store.briefs import briefs
from ..store.reader import RunReader
from ..store.run import Run
from .deciding import DecidingFacts
from .language import Language, shown_utilization
from .rows import rows_of
from .terms import BELOW_TARGET

# What a structure's page needs of its brief.
BRIEF = (
    *("variable", "spot_variable", "loaded_on", "xi_surveyed", "gamma_surveyed", "beta_surveyed"),
    *("concluded_on", "assigned_state", "evidence_until"),
)


def briefs_of(reader: RunReader, words: Language) -> pa.Table:
    """`structure`, BRIEF, and the `fact` and `cause` of DecidingFacts."""
    facts = DecidingFacts(words, reader.run.facts["types"])
    parts = []
    for table in briefs(reader):
        rows = rows_of(table)
        said = {"fact": map(facts.of, rows), "cause": map(facts.cause, rows)}
        columns = {name: pa.array(list(texts), pa.string()) for name, texts in said.items()}
        parts.append(pa.table({name: table[name] for name in ("structure", *BRIEF)} | columns))
    return pa.concat_tables(parts)


def in_rank_order(standing: pd.DataFrame) -> Ints:
    """The rows' places, with those that are not assessed last."""
    return np.argsort(standing["rank"].to_numpy(float, na_value=np.nan), kind="stable")


def as_shown(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """With figures rounded as the pages round them, and an address for a name that is missing."""
    # Beside "Critical" or a weak spot, a long life or a far date by any other measure would read as time in hand.
    is_urgent = rows["category"].isin(BELOW_TARGET) | (rows["leading_rule"] == "section")
    is_long = rows["residual_years"] > run.facts["settings"]["categories"]["watch_years"]
    today = pd.Timestamp(run.as_of)
    beta, target = (rows[name].to_numpy(float) for name in ("beta_projected", "beta_target"))
    return rows.assign(
        years_to_target=rows["years_to_target"].mask(is_urgent, 0),
        residual_years=rows["residual_years"].mask(is_urgent & is_long),
        survey_by=rows["survey_by"].mask(is_urgent & ~(rows["survey_by"] < today), today),
        name=rows["name"].fillna(rows["address"]),
        element_id=rows["element_name"],
        beta_projected=shown_beta(beta, target),
        beta_target=target.round(2),
        code_utilization=rows["code_utilization"].astype(float).map(shown_utilization, na_action="ignore").round(2),
    )
