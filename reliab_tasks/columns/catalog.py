"""All that is stored and all that is published, gathered from the stages' own declarations."""

from . import changes, code, conditions, decisions, elements, evidence, inputs, outlook, plans, record, verdict
from .table import Column, Export, Table

_AREAS = (elements, outlook, conditions, verdict, plans, decisions, evidence, code, changes, inputs, record)


def _side_by_side(name: str, order: str, *parts: Table) -> Table:
    columns = {column.name: column for part in parts for column in part.columns}
    return Table(name, "run_id", tuple(columns.values()), order)


ELEMENT_RESULTS = _side_by_side(
    "element_results",
    "element",
    *(evidence.SURVEYED, elements.SOLVED, outlook.YEARS, decisions.LIFE, code.CODE_USE, outlook.TODAY),
)
STRUCTURE_RESULTS = _side_by_side(
    "structure_results", "rank NULLS LAST, structure_id", verdict.VERDICTS, decisions.LIFE_ANSWERS, decisions.RISKS
)

STORED = {
    table.name: table
    for table in (ELEMENT_RESULTS, STRUCTURE_RESULTS, *(table for area in _AREAS for table in area.TABLES))
}

_STRUCTURES = """structure_id rank beta pf_low pf_high governing_element residual_years years_to_target report category
    reason name series built beta_target beta_projected projected_element residual_low residual_high
    years_to_target_low survey_by elements surveyed share_strength share_geometry share_load share_model
    share_information"""
_ELEMENTS = """structure_id element_id type status method xi_design gamma_design beta_design xi gamma beta pf
    beta_target beta_projected k0 k residual_status residual_years residual_low residual_high years_to_target reason
    basis survey_date pf_low pf_high deterioration residual_mean residual_std years_to_target_low survey_by extra_load
    model_bias model_influence gamma_m"""
PUBLISHED = {
    export.name: export
    for export in (
        Export("structures", STRUCTURE_RESULTS, _STRUCTURES),
        Export("elements", ELEMENT_RESULTS, _ELEMENTS),
        *(export for area in _AREAS for export in area.EXPORTS),
    )
}
_LOOKED_UP = {
    "governing_element": "The element with the lowest β at its survey; a limit of durability only if it has no other β",
    "projected_element": "The element with the lowest margin on the as-of date. The pages lead with this one",
    "report": "The page's path from the output folder",
}


def meanings(export: Export) -> dict[str, str]:
    """Of each column of a CSV file, in its order."""
    columns: tuple[Column, ...] = (*inputs.STRUCTURES.columns, *inputs.ELEMENTS.columns, *export.table.columns)
    known = _LOOKED_UP | {column.name: column.meaning for column in columns}
    return {name: known[name] for name in export.names}
