"""What the portfolio's page shows of the plan: totals, and the first rows of each list. The tables hold them all."""

from typing import Any

import pandas as pd

from ....columns.decisions import REPAIR_PLAN
from ....plain import records
from ...elements import ElementResults
from ...evidence import Evidence
from ...verdict import Verdict

_FUNDED_SHOWN, _UNFUNDED_SHOWN, _LEFT_SHOWN = 60, 20, 40


def listed_for_the_page(
    evidence: Evidence, elements: ElementResults, verdict: Verdict, rows: pd.DataFrame, structures: pd.DataFrame
) -> dict[str, Any]:
    inputs = evidence.inputs
    types = evidence.portfolio.element_types
    judged = verdict.structures[["structure", "rank", "category", "doubted", "leading_rule"]]

    def listed(own: pd.DataFrame, most: int) -> dict[str, Any]:
        shown = own.head(most)[[*REPAIR_PLAN.names, "structure"]].merge(judged, how="left")
        shown = shown.join(inputs.elements[["element_id", "type"]], on="element")
        shown = shown.join(inputs.structures["structure_id"], on="structure")
        shown = shown.join(elements.table["basis"], on="element")
        by_aim = own.groupby("aim")["cost"].sum().to_dict()
        return {"count": len(own), "cost": own["cost"].sum(), "by_aim": by_aim, "rows": records(shown)}

    left = structures.dropna(subset="left_by_plan").merge(judged).sort_values("rank")
    left = left.join(inputs.structures[["structure_id", "name"]], on="structure")
    return {
        "labels": {kind: {name: own.label or name for name, own in types[kind].repairs.items()} for kind in types},
        "risk": structures["risk"].sum(),
        "risk_with_plan": structures["risk_with_plan"].sum(),
        "funded": listed(rows[rows["funded"]], _FUNDED_SHOWN),
        "unfunded": listed(rows[~rows["funded"]], _UNFUNDED_SHOWN),
        "left": {"count": len(left), "rows": records(left.head(_LEFT_SHOWN))},
    }
