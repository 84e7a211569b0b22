"""Turns the verdict into things to do."""

from dataclasses import dataclass

import pandas as pd

from ...columns.plans import SURVEY_PLAN
from ..elements import ElementResults
from ..evidence import Evidence
from ..outlook import Outlook
from ..verdict import Verdict
from .due_readings import beside, due_readings, kept_for
from .inspections import inspection_plan
from .life_answers import life_answers
from .repairs.plan import Repairs, repair_plan
from .surveys import survey_plan


@dataclass(frozen=True)
class Plans:
    surveys: pd.DataFrame  # SURVEY_PLAN
    repairs: Repairs
    life: pd.DataFrame  # LIFE_ANSWERS


def make_plans(
    evidence: Evidence, elements: ElementResults, outlook: Outlook, verdict: Verdict, with_surveys: bool = True
) -> Plans:
    """A what-if shows no plan of surveys, and so is spared the time of one."""
    surveys = _surveys(evidence, elements, outlook, verdict) if with_surveys else SURVEY_PLAN.empty()
    return Plans(surveys, repair_plan(evidence, outlook, verdict), life_answers(evidence, outlook, verdict))


def _surveys(evidence: Evidence, elements: ElementResults, outlook: Outlook, verdict: Verdict) -> pd.DataFrame:
    inspections = inspection_plan(evidence, outlook.conditions.table)
    due = due_readings(evidence, outlook, verdict)
    spent = inspections["cost"][inspections["funded"]].sum()
    spent += kept_for(due, elements, (evidence.portfolio.survey_plan.budget or 0) - spent)
    planned = pd.concat([survey_plan(evidence, elements, outlook, spent), inspections], ignore_index=True)
    surveys = pd.concat([planned, beside(planned, due, evidence.portfolio.survey_plan.budget)], ignore_index=True)
    return SURVEY_PLAN.of(surveys)
