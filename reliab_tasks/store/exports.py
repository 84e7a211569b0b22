"""The result tables of a stored run, in the columns and order in which they are published."""

import pyarrow as pa

from ..arrays import Ints
from .reader import RunReader, among

_SHARES = "share_strength, share_geometry, share_load, share_model, share_information"
_KEYED = "JOIN run_element_keys USING (run_id, element) WHERE run_id = $run ORDER BY element"
_CHOSEN = """JOIN (SELECT made_by AS run_id, element, structure_id, element_id, type FROM origins
    JOIN run_element_keys USING (run_id, structure) WHERE run_id = $run AND {among}) USING (run_id, element)
    ORDER BY element"""
EXPORTS = {
    "structures": f"""
        SELECT structure_id, rank, beta, pf_low, pf_high, governing_element, residual_years, years_to_target,
            structure_id AS report, category, reason, name, series, built, beta_target, beta_projected,
            projected_element, residual_low, residual_high, years_to_target_low, survey_by,
            elements, surveyed, {_SHARES}
        FROM run_structures WHERE run_id = $run ORDER BY rank NULLS LAST, structure_id""",
    "elements": f"""
        SELECT element, structure_id, element_id, type, status, method, xi_design, gamma_design, beta_design,
            xi, gamma, beta, pf, beta_target, beta_projected, k0, k, residual_status, residual_years, residual_low,
            residual_high, years_to_target, reason, basis, survey_date, pf_low, pf_high, deterioration, residual_mean,
            residual_std, years_to_target_low, survey_by, extra_load, model_bias, model_influence, gamma_m
        FROM made_element_results {_CHOSEN}""",
    "factors": f"""
        SELECT element, structure_id, element_id, factor, kind, partial_std, weight, share, alpha, rank,
            strength_loss, money_loss
        FROM made_factors {_CHOSEN}, rank""",
    "forecast": f"""
        SELECT element, structure_id, element_id, years_ahead, k_low, k_median, k_high, p_limit, extrapolated
        FROM made_forecasts {_CHOSEN}, years_ahead""",
    "survey_plan": f"""
        SELECT structure_id, element_id, variable, readings, cost, beta_gain, chance_below_target, funded
        FROM survey_plans {_KEYED}, variable""",
    "survey_sheet": f"""
        SELECT structure_id, element_id, NULL::TEXT AS date, variable, NULL::TEXT AS value, type AS unit
        FROM (SELECT *, unnest(range(readings)) FROM survey_plans WHERE funded IS NOT false) {_KEYED}, variable""",
    "ensembles": """
        SELECT m.series, type, variable, structure_id, readings, ensemble, p
        FROM ensemble_members m JOIN (FROM structures WHERE load_id = $load) USING (structure)
        WHERE run_id = $run ORDER BY m.series, type, variable, structure""",
    "rejected": """
        SELECT file, line, "column", value, reason, structure_id FROM rejected WHERE load_id = $load ORDER BY rowid""",
    "notices": "SELECT file, line, structure_id, text FROM notices WHERE load_id = $load ORDER BY rowid",
}
BY_ELEMENT = [name for name, sql in EXPORTS.items() if _CHOSEN in sql]


def export(reader: RunReader, name: str) -> pa.Table:
    """The caller is to look up the `report` of structures, an id here, and the survey sheet's `unit`, a type."""
    return reader.query(EXPORTS[name])


def export_elements(reader: RunReader, name: str, elements: Ints) -> tuple[Ints, pa.Table]:
    """Of a table in `BY_ELEMENT`: the rows of these elements, and the element of each."""
    table = reader.query(EXPORTS[name].replace("{among}", among("element", elements)), elements)
    return table["element"].to_numpy(), table.drop_columns("element")
