"""From elements to structures: the findings of every rule, and the category and rank that follow."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import log_ndtr

from ...columns.evidence import NOTES
from ...columns.verdict import FINDINGS, VERDICTS
from ..elements import ElementResults
from ..elements.factors import KINDS
from ..evidence import Evidence
from ..evidence.notes import joined, worded
from ..evidence.targets import structure_targets
from ..evidence.timeline import YEAR, dates
from ..outlook import Outlook
from .case import ADEQUATE, CATEGORIES, CRITICAL, DECLARED, DEFICIENT, NOT_ASSESSED, UNCONFIRMED, Case
from .gaps import why_not_assessed
from .odd import weak_spots, with_section_betas
from .rank import ranks
from .reasons import merged, reasons
from .rules import RULES

SHARES = [f"share_{kind}" for kind in KINDS]


@dataclass(frozen=True)
class Verdict:
    structures: pd.DataFrame  # VERDICTS, for every structure of the register
    findings: pd.DataFrame  # FINDINGS
    weak_spots: pd.DataFrame  # WEAK_SPOTS
    notes: pd.DataFrame  # NOTES, of all the stages so far
    declared: pd.DataFrame  # the DECLARED findings that put a `structure` below target: `element` or −1, `is_critical`


def judge(evidence: Evidence, elements: ElementResults, outlook: Outlook) -> Verdict:
    case = _case(evidence, elements, outlook)
    parts = [rule.broken(case) for rule in RULES]
    rule = np.repeat(np.arange(len(RULES)), [len(part) for part in parts])
    found = pd.concat(parts, ignore_index=True).assign(rule=pd.Categorical.from_codes(rule, [r.name for r in RULES]))
    findings = FINDINGS.of(merged(found, evidence.inputs.elements["element_id"]))
    declared = found[found["rule"].isin(DECLARED) & (found["gives"] <= DEFICIENT)]
    return Verdict(
        VERDICTS.of(_judged(case, _rolled_up(case), findings)),
        findings,
        weak_spots(case),
        NOTES.of(case.notes),
        declared[["structure", "element"]].assign(is_critical=declared["gives"] == CRITICAL),
    )


def _case(evidence: Evidence, results: ElementResults, outlook: Outlook) -> Case:
    table, listed = results.table.join(outlook.years.drop(columns="element")), evidence.inputs.elements
    table = table.assign(
        structure=listed["structure"].to_numpy(),
        margin=table["beta_projected"].where(table["beta"].notna()) - table["beta_target"],
        is_durability=evidence.is_durability,
        was_read=table["was_read"].astype(bool),
        code_utilization=outlook.code_use["code_utilization"],
    )
    return Case(
        evidence,
        table,
        _labelled(evidence, outlook.conditions.table),
        outlook.planned,
        outlook.life,
        outlook.wear,
        with_section_betas(evidence, results, outlook),
        joined([results.notes, outlook.notes]).sort_values("element", kind="stable"),
        outlook.breaches,
    )


def _labelled(evidence: Evidence, conditions: pd.DataFrame) -> pd.DataFrame:
    def label(kind: str, name: str) -> str:
        scale = evidence.portfolio.element_types[kind].conditions[name]
        return (scale.label or name) + (f" ({scale.unit})" if scale.unit else "")

    kinds = evidence.inputs.elements["type"].array[conditions["element"].to_numpy(int)]
    has_formula = np.zeros(len(conditions), bool)
    for kind, problem in evidence.portfolio.element_types.items():
        if names := [name for name, scale in problem.conditions.items() if scale.formulas]:
            has_formula |= (kinds == kind) & conditions["condition"].isin(names).to_numpy()
    labels = pd.Series(worded(label, kinds, conditions["condition"]), conditions.index, object)
    return conditions.assign(label=labels, has_formula=has_formula)


def _judged(case: Case, table: pd.DataFrame, findings: pd.DataFrame) -> pd.DataFrame:
    standing = findings[findings["gives"].notna()]
    leading = standing.drop_duplicates("structure").set_index("structure").reindex(table.index)
    gives = np.where(leading["gives"].isna(), ADEQUATE, leading["gives"].cat.codes)
    table = table.assign(gives=gives, in_use=case.evidence.in_use, leading_rule=leading["rule"])
    # Beside a recorded emergency, the years that the readings would give read as time in hand.
    is_condemned = (gives == CRITICAL) & leading["rule"].isin(DECLARED).to_numpy()
    table.loc[is_condemned, ["years_to_target", "years_to_target_low"]] = 0.0
    casts_doubt = (standing["gives"] == CATEGORIES[UNCONFIRMED]) | (standing["rule"] == "range")
    return table.assign(
        category=pd.Categorical.from_codes(gives, CATEGORIES),
        rank=ranks(table, case.evidence.portfolio.categories.critical_margin),
        reason=why_not_assessed(case).fillna(leading["text"].astype(str).where(gives == NOT_ASSESSED)),
        reasons=reasons(findings, table["elements"].to_numpy()),
        doubted=table.index.isin(standing["structure"][casts_doubt]),
    ).drop(columns=["gives", "in_use", "margin", "damage", "is_durability"])


def _rolled_up(case: Case) -> pd.DataFrame:
    """Every structure of the register gets a row."""
    elements, inputs = case.elements, case.evidence.inputs
    count, solved = len(inputs.structures), elements[elements["margin"].notna()]
    table = pd.DataFrame({"structure": np.arange(count)}).join(_governing(solved))
    usual = pd.Series(structure_targets(case.evidence.portfolio, inputs)).where(~case.has_result)
    table["beta_target"] = table["beta_target"].fillna(usual)
    # The first of several elements to fail comes no later than each one's own bounds.
    table = table.join(_earliest(case, table["margin"].notna().to_numpy()))
    table["elements"] = np.bincount(elements["structure"], minlength=count)
    table["surveyed"] = np.bincount(elements["structure"], elements["was_read"], count).astype(int)
    table["screening"] = np.bincount(elements["structure"], case.evidence.screening, count) > 0
    owner = elements["structure"].to_numpy()[case.conditions["element"].to_numpy(int)]
    table["damage"] = case.conditions["damage"].groupby(owner).max().reindex(table.index).fillna(0)
    utilization = elements.dropna(subset="code_utilization").groupby("structure")["code_utilization"]
    table["code_utilization"] = utilization.max()
    table["code_element"] = utilization.idxmax().astype("Int32")

    # A limit of durability is no failure of the structure, so it counts only where there is nothing else.
    computed = elements[elements["status"].notna()]
    counted = computed[computed["is_durability"] == computed.groupby("structure")["is_durability"].transform("all")]
    table = table.join(counted.groupby("structure")[["residual_years", "residual_low", "residual_high"]].min())
    counted = counted[counted["margin"].notna()]
    by_structure = counted.groupby("structure")
    table["beta"], table["weakest_element"] = by_structure["beta"].min(), by_structure["beta"].idxmin().astype("Int32")
    lifted = counted["beta_unrestricted"].fillna(counted["beta"]).groupby(counted["structure"]).min()
    table["beta_unrestricted"] = lifted.where(by_structure["beta_unrestricted"].count() > 0)
    is_unsolved = elements["status"].notna() & elements["margin"].isna()
    table["pf_low"] = by_structure["pf"].max()
    table["pf_high"] = by_structure["pf"].sum().clip(upper=1)
    table.loc[elements["structure"][is_unsolved], "pf_high"] = np.nan
    table["is_durability"] = table["is_durability"].eq(True)
    return table.join(_shares(counted))


def _governing(solved: pd.DataFrame) -> pd.DataFrame:
    """The element with the lowest margin; but one in danger of collapse before any limit of durability."""
    endangered = (solved["margin"] < 0) & ~solved["is_durability"]
    first = solved.iloc[np.lexsort((solved["margin"], ~endangered))].drop_duplicates("structure")
    chosen = first.set_index("structure")[["element", "beta_projected", "beta_target", "margin", "is_durability"]]
    return chosen.astype({"element": "Int32"})


def _earliest(case: Case, has_beta: np.ndarray) -> pd.DataFrame:
    """The years left, and the next survey. Beside a β, a condition counts only once it has been seen."""
    elements, conditions, evidence = case.elements, case.conditions, case.evidence
    structure, wanted = elements["structure"].to_numpy(), ["years_to_target", "years_to_target_low"]
    computed = elements[elements["status"].notna()][["structure", *wanted, "survey_by"]]
    owner = structure[conditions["element"].to_numpy(int)]
    counts = (conditions["state"] != "not_seen").to_numpy() | ~has_beta[owner]
    recorded = pd.DataFrame(
        {"structure": owner, "survey_by": conditions["inspect_by"]}
        | {name: conditions[name.replace("target", "threshold")].where(counts) for name in wanted}
    )
    wear = case.wear[case.wear["wears"] | case.wear["due"]]
    good_until = wear["day"].mask(wear["due"]).to_numpy() + evidence.portfolio.survey_plan.longest_interval * YEAR
    due = dates(np.fmax(np.floor(good_until), evidence.timeline.today))
    read = pd.DataFrame({"structure": structure[wear["element"].to_numpy()], "survey_by": due})
    return pd.concat([computed, recorded, read]).groupby("structure").min()


def _shares(solved: pd.DataFrame) -> pd.DataFrame:
    """Each kind's share of the doubt, with the elements weighted by their failure probability."""
    solved = solved.dropna(subset=SHARES)
    log_pf = pd.Series(log_ndtr(-solved["beta"].to_numpy()), solved.index)
    weight = np.exp(log_pf - log_pf.groupby(solved["structure"]).transform("max"))
    totals = solved[SHARES].mul(weight, axis=0).groupby(solved["structure"]).sum()
    return totals.div(totals.sum(axis=1), axis=0)
