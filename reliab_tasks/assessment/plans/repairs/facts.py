"""What the portfolio's page shows of the plan: totals, and the first rows of each list. The tables hold them all."""

from typing import Any

import pandas as pd

from ....columns.decisions import REPAIR_PLAN
from ....plain import records
from ...evidence import Evidence
from ...outlook import Outlook
from ...verdict import Verdict

_FUNDED_SHOWN, _UNFUNDED_SHOWN, _LEFT_SHOWN = 60, 20, 40


def listed_for_the_page(
    evidence: Evidence,
    outlook: Outlook,
    verdict: Verdict,
    rows: pd.DataFrame,
    structures: pd.DataFrame,
    too_dear: list[int],
) -> dict[str, Any]:
    """`too_dear` are the elements whose need costs more at once than a year has."""
    inputs = evidence.inputs
    types = evidence.portfolio.element_types
    judged = verdict.structures[["structure", "rank", "category", "doubted"]]

    def listed(own: pd.DataFrame, most: int) -> dict[str, Any]:
        shown = own.head(most)[[*REPAIR_PLAN.names, "structure"]].merge(judged, how="left")
        shown = shown.join(inputs.elements[["element_id", "type"]], on="element")
        shown = shown.join(inputs.structures["structure_id"], on="structure")
        shown = shown.join(outlook.prospects.elements.table["basis"], on="element")
        shown["is_too_dear"] = shown["element"].isin(too_dear) & ~shown["funded"] & (shown["aim"] != "risk")
        by_aim = own.groupby("aim")["cost"].sum().to_dict()
        return {"count": len(own), "cost": own["cost"].sum(), "by_aim": by_aim, "rows": records(shown)}

    left = structures.dropna(subset="left_by_plan").merge(judged).sort_values("rank")
    left = left.join(inputs.structures[["structure_id", "name"]], on="structure")
    owner = inputs.elements["structure"]
    refused = outlook.planned["element"][outlook.planned["advice"].isin(("refuse", "after_works"))]
    left["has_refused_plan"] = left["structure"].isin(owner[refused])
    findings = verdict.findings
    besides_beta = findings[findings["gives"].isin(("critical", "deficient")) & (findings["rule"] != "target")]
    left["other_rule"] = left["structure"].map(besides_beta.drop_duplicates("structure").set_index("structure")["rule"])
    left["is_too_dear"] = left["structure"].isin(owner[too_dear])
    # Those that only wear will bring below target, and in a later year, are named and no more.
    left = left[left["category"].isin(("critical", "deficient")) | left["has_refused_plan"]]
    ahead = structures[~structures["structure"].isin(left["structure"])].dropna(subset="below_target_in")
    ahead = ahead.join(inputs.structures["structure_id"], on="structure").sort_values("below_target_in", kind="stable")
    return {
        "labels": {kind: {name: own.label or name for name, own in types[kind].repairs.items()} for kind in types},
        "risk": structures["risk"].sum(),
        "risk_with_plan": structures["risk_with_plan"].sum(),
        "funded": listed(rows[rows["funded"]], _FUNDED_SHOWN),
        "unfunded": listed(rows[~rows["funded"]], _UNFUNDED_SHOWN),
        "ahead": {"count": len(ahead), "rows": records(ahead.head(_LEFT_SHOWN)[["structure_id", "below_target_in"]])},
        "left": {"count": len(left), "rows": records(left.head(_LEFT_SHOWN))},
    }
