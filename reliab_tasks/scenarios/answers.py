"""Where an added load may go, and how much of it."""

import numpy as np
import pandas as pd

from ..assessing import Assessed
from ..inputs import Inputs

COLUMNS = [
    *("structure_id", "element_id", "variable", "unit", "added", "allowed", "answer"),
    *("beta", "beta_target", "years_to_target", "reason"),
]
ANSWERS = ("no", "unknown", "in_doubt", "watch", "yes")
_DIGITS = 3  # of `allowed`, which is rounded down


def load_answers(loads: pd.DataFrame, inputs: Inputs, assessed: Assessed) -> pd.DataFrame:
    """COLUMNS, for each row of `added_loads`, from the assessment that has them all added."""
    element = loads["element"].to_numpy()
    judged = assessed.verdict.structures.iloc[loads["structure"]].set_index(loads.index)

    def of_element(values: pd.Series) -> pd.Series:
        return values.reindex(element).set_axis(loads.index)

    is_known = loads["added"].notna()
    beta = of_element(assessed.outlook.years["beta_projected"]).where(is_known)
    target = of_element(assessed.elements.table["beta_target"])
    is_below = judged["category"].isin(("critical", "deficient"))
    is_unsure = judged["doubted"].astype(bool) | judged["screening"].astype(bool) | _has_weak_spot(loads, assessed)
    is_unknown = beta.isna().groupby(loads["structure"]).transform("any")
    cases = [is_below & is_known, is_unknown, is_unsure, judged["category"] != "adequate"]
    answer = pd.Series(np.select(cases, ANSWERS[:-1], ANSWERS[-1]), loads.index)

    multiple = of_element(assessed.outlook.prospects.room_for(loads[is_known])).where(beta.notna())
    is_below_anyway = _is_below_anyway(loads, assessed, multiple)
    # A weak spot has been tried with the load as it was given, and with no other.
    odd = assessed.outlook.prospects.evidence.odd_readings
    has_spot = np.isin(element, odd["element"][odd["doubt"] & odd["section"].notna()])
    multiple = multiple.mask(has_spot, np.minimum(multiple, 1).where(answer != "no"))
    multiple = multiple.mask(is_below_anyway, 0)
    return pd.DataFrame(
        {
            "structure_id": inputs.structures["structure_id"].to_numpy()[loads["structure"]],
            "element_id": of_element(inputs.elements["element_id"].astype(str)),
            **{name: loads[name] for name in ("variable", "unit", "added")},
            "allowed": _rounded_down(multiple * loads["added"].where(loads["added"] > 0)),
            "answer": answer,
            "beta": beta,
            "beta_target": target,
            "years_to_target": of_element(assessed.outlook.years["years_to_target"]).where(is_known),
            "reason": _reasons(loads, assessed, answer),
        }
    ).iloc[np.lexsort((element, judged["rank"].fillna(0), pd.Index(ANSWERS).get_indexer(answer)))]


def _has_weak_spot(loads: pd.DataFrame, assessed: Assessed) -> pd.Series:
    """One that is only suspected puts its structure on watch, and is below the target if it is real."""
    findings = assessed.verdict.findings
    return loads["structure"].isin(findings["structure"][findings["rule"] == "section"])


def _is_below_anyway(loads: pd.DataFrame, assessed: Assessed, multiple: pd.Series) -> pd.Series:
    """Whether the structure is below its target for a reason that a smaller load would not lift."""
    findings = assessed.verdict.findings
    below = findings[findings["gives"].isin(("critical", "deficient"))]
    others = below["structure"][~below["rule"].isin(("target", "section"))]
    prospects = assessed.outlook.prospects
    is_low = prospects.beta < prospects.evidence.target
    is_low[loads["element"][multiple > 0]] = False
    low = prospects.evidence.inputs.elements["structure"][is_low]
    return loads["structure"].isin([*others, *low]) & multiple.notna()


def _reasons(loads: pd.DataFrame, assessed: Assessed, answer: pd.Series) -> pd.Series:
    findings = assessed.verdict.findings
    first = _first_findings(loads, assessed)
    doubts = findings[(findings["gives"] == "unconfirmed") | findings["rule"].isin(("range", "section"))]
    doubt = loads["structure"].map(doubts.drop_duplicates("structure").set_index("structure")["text"].astype(str))
    doubt = doubt.astype(object).fillna("Its β rests on a grade, and not on a measurement.").str.replace("\n", " ")
    is_beside_unknown = loads["added"].isna().groupby(loads["structure"]).transform("any") & (answer == "unknown")
    cases = [loads["element"] < 0, loads["added"].isna(), is_beside_unknown, answer == "in_doubt"]
    unknown = [
        "None of its elements has this load.",
        "Its cell does not hold one number.",
        "Another element's load is unknown.",
    ]
    return pd.Series(np.select(cases, [*(np.array(text, object) for text in unknown), doubt], first), loads.index, str)


def _first_findings(loads: pd.DataFrame, assessed: Assessed) -> pd.Series:
    """The worst finding on each row's structure, with the elements that it concerns unless that is the row's own."""
    findings = assessed.verdict.findings
    worst = findings[findings["gives"].notna()].drop_duplicates("structure").set_index("structure")
    worst = worst.reindex(loads["structure"]).set_axis(loads.index)[["text", "element_ids"]].astype(object)
    own = assessed.outlook.prospects.evidence.inputs.elements["element_id"].astype(str).reindex(loads["element"])
    others = worst["element_ids"].where(worst["element_ids"] != own.to_numpy()).replace("", None)
    return worst["text"].str.split("\n").str[0] + (" [" + others + "]").fillna("")


def _rounded_down(values: pd.Series) -> pd.Series:
    digit = 10 ** (np.floor(np.log10(values.clip(lower=1e-12))) - _DIGITS + 1)
    return (np.floor(values / digit + 1e-9) * digit).round(12)
