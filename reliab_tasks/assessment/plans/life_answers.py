"""Whether each structure will serve its required life: yes, no or unknown."""

import numpy as np
import pandas as pd

from ...columns.decisions import LIFE_ANSWERS
from ...messages import message
from ..evidence import Evidence
from ..outlook import Outlook, required_lives
from ..verdict import Verdict


def life_answers(evidence: Evidence, outlook: Outlook, verdict: Verdict) -> pd.DataFrame:
    """A `yes` needs all that a green verdict needs. Doubtful data gives a `no` only if the likeliest wear does."""
    life, structure_of = required_lives(evidence), evidence.inputs.elements["structure"].to_numpy()
    chances, judged = outlook.life, verdict.structures.set_index("structure").sort_index()

    def with_any(flag: pd.Series | np.ndarray, element: pd.Series = chances["element"]) -> np.ndarray:
        return np.bincount(structure_of[element], flag, len(life)) > 0

    excess, conditions = chances["pf_life"] / chances["pf_life_target"], outlook.conditions.table
    is_doubted, is_short = judged["doubted"].to_numpy(bool), with_any(excess > 1)
    reached = conditions["years_to_threshold_low"].to_numpy() < life[structure_of[conditions["element"]]]
    can_wear = evidence.inputs.elements["type"].isin([kind for kind, rows in evidence.wearing.items() if rows.any()])
    # A tell-tale carries no load. It counts by its limit.
    gauges = [kind for kind, problem in evidence.portfolio.element_types.items() if problem.is_gauge]
    lacks_beta = with_any(excess.isna() & ~evidence.inputs.elements["type"].isin(gauges)) | ~with_any(excess.notna())
    unknown_if = {
        message("It has an element with no β, so the chance of failure is not known."): lacks_beta,
        message("The data is not good enough to tell. The verdict says what is missing."): is_doubted,
        message("An element can wear, and there is no forecast of its wear."): with_any(
            can_wear & outlook.years["deterioration"].isna() & outlook.years["k_projected"].isna()
        ),
        message("It is below its target today, or has a serious defect or condition."): judged["category"].isin(
            ("critical", "deficient")
        ),
        message("A recorded condition may pass its threshold within that time."): with_any(
            reached, conditions["element"]
        ),
    }
    fails = is_short & (~is_doubted | with_any(chances["fails_life_on_median"]))
    first = np.select(list(unknown_if.values()), range(len(unknown_if)), -1)
    reason = pd.Series(pd.Categorical.from_codes(first, list(unknown_if)))
    answer = np.select([np.isnan(life), fails, first >= 0], [-1, 0, 1], 2)
    answer = pd.Series(pd.Categorical.from_codes(answer, ["no", "unknown", "yes"]))
    nearest = excess.dropna().groupby(structure_of[excess.notna()]).idxmax().reindex(answer.index).astype("Int32")
    columns = {"meets_required_life": answer, "life_reason": reason.where(answer == "unknown"), "life_element": nearest}
    return LIFE_ANSWERS.of(pd.DataFrame({"structure": answer.index, "life_years": life, **columns}))
