"""Of each structure in a stored run, the facts that decide its category, and its engineer's latest conclusion."""

from collections.abc import Iterator

import pyarrow as pa

from .reader import AS_OF, RunReader

_NOTICEABLE = 0.3  # of β: a departure from design that costs less is not named; our own choice
_AT_A_TIME = 50_000  # structures: the joins of many more do not fit in the store's memory
_OWN = "structure >= $first AND structure < $end"
_RESULTS = f"(FROM structure_results WHERE run_id = $run AND {_OWN})"
_ELEMENTS = f"""(
    SELECT element, structure, element_id, type, was_read, screening, survey_date,
        beta_design, beta, beta_projected, beta_target
    FROM (FROM elements WHERE load_id = $load AND {_OWN})
    JOIN (FROM element_results WHERE run_id = $run) USING (element)
)"""
_VARIABLES = "(FROM element_variables WHERE run_id = $run)"
_LEADING = f"""(
    SELECT structure, arg_min({{'text': text, 'element_ids': element_ids}}, rowid) AS found FROM findings
    WHERE run_id = $run AND {_OWN} AND gives IS NOT NULL GROUP BY structure
)"""
# In the records' own words: the gravest open defect, the worst technical state that stands, and the conclusion.
_QUOTED = f"""(
    (SELECT structure, 'defect' AS leading_rule, description AS quoted, element FROM defects
    WHERE load_id = $load AND coalesce(date <= {AS_OF}, true) AND coalesce(mended > {AS_OF}, true)
        AND severity IS DISTINCT FROM 'minor'
    QUALIFY row_number() OVER (PARTITION BY structure ORDER BY severity NULLS LAST, date DESC, rowid) = 1)
    UNION ALL
    (SELECT structure, 'state', text, element FROM (
        FROM technical_states WHERE load_id = $load AND coalesce(date <= {AS_OF}, true)
        QUALIFY coalesce(date >= max(date) OVER (PARTITION BY structure, element), true)
    ) QUALIFY row_number() OVER (PARTITION BY structure ORDER BY grade DESC, date DESC, file, line) = 1)
    UNION ALL
    (SELECT structure, 'conclusion', c.text, NULL FROM (FROM conclusions WHERE load_id = $load) c
    JOIN (SELECT structure, file, line, rowid AS place FROM findings WHERE run_id = $run AND rule = 'conclusion')
        USING (structure, file, line)
    QUALIFY row_number() OVER (PARTITION BY structure ORDER BY place) = 1)
)"""
# The measured variable whose departure from design costs the governing element most β: α (mean − design) / σ.
_DEPARTURES = f"""(
    SELECT element, variable, coalesce(read_mean, mean) AS found, design_mean, is_indirect,
        CASE WHEN mean < design_mean THEN lowest ELSE highest END AS worst,
        sign(square) * sqrt(abs(square)) * (mean - design_mean) / std AS cost
    FROM {_VARIABLES} JOIN (
        SELECT element, string_split(factor, ':')[-1] AS variable, sum(alpha * abs(alpha)) AS square,
            bool_or(factor LIKE 'calibration:%') AS is_indirect
        FROM factors WHERE run_id = $run AND factor NOT LIKE 'age:%' AND element IN (SELECT element FROM {_RESULTS})
        GROUP BY ALL
    ) USING (element, variable)
    WHERE n > 0 AND std > 0 AND cost > {_NOTICEABLE}
    QUALIFY row_number() OVER (PARTITION BY element ORDER BY cost DESC, variable) = 1
)"""
# The weak spot that gives the category, or that lies in the element which does and is weaker still.
_SPOTS = f"""(
    SELECT structure, e.element_id, e.type, variable, value, w.beta, e.beta_target, confirmed, design_mean
    FROM (FROM weak_spots WHERE run_id = $run) w JOIN {_ELEMENTS} e USING (element)
    JOIN {_VARIABLES} USING (element, variable) JOIN {_RESULTS} r USING (structure)
    WHERE leading_rule = 'section'
        OR (leading_rule IN ('target', 'durability') AND w.element = r.element AND w.beta < r.beta_projected)
    QUALIFY row_number() OVER (PARTITION BY structure ORDER BY confirmed DESC, w.beta, w.element, w.line) = 1
)"""
_DONE = f"(FROM events WHERE load_id = $load AND date <= {AS_OF})"
# When a load was last raised, which has not been lowered since.
_LOADED = f"""(
    SELECT element, max(date) AS date FROM (
        SELECT element, max(date) AS date FROM {_DONE} WHERE event = 'load_change' GROUP BY element, variable
        HAVING last(coalesce(factor > 1, false) OR coalesce(value > 0, false) ORDER BY date, line)
    ) GROUP BY element
)"""
# The columns of element_results leave out works, tests and changes of single loads.
_SURVEYED = f"""(
    SELECT element, date, xi, gamma, beta FROM beta_history
    WHERE run_id = $run AND beta IS NOT NULL AND element IN (SELECT element FROM {_DONE})
)"""
_CONCLUDED = f"(FROM conclusions WHERE load_id = $load AND coalesce(date <= {AS_OF}, true))"
_CONCLUSIONS = f"""(
    SELECT structure, max(date) AS date,
        first(state ORDER BY list_position(['critical', 'deficient', 'watch', 'unconfirmed'], gives), line)
            FILTER (state IS NOT NULL) AS state
    FROM (FROM {_CONCLUDED} QUALIFY coalesce(date = max(date) OVER (PARTITION BY structure), true)) GROUP BY structure
)"""
_EVIDENCE = f"""(
    SELECT structure, max(date) AS date FROM (
        SELECT structure, date FROM readings JOIN elements USING (load_id, element) WHERE load_id = $load
        UNION ALL SELECT structure, date FROM events JOIN elements USING (load_id, element) WHERE load_id = $load
        UNION ALL SELECT structure, unnest([date, mended]) FROM defects WHERE load_id = $load
        UNION ALL SELECT structure, date FROM technical_states WHERE load_id = $load
    ) WHERE date <= {AS_OF} AND structure IN (SELECT structure FROM {_CONCLUDED}) GROUP BY structure
)"""
_BRIEFS = f"""
SELECT r.structure, r.category, r.leading_rule AS rule, r.elements > 1 AS has_several,
    coalesce(f.found.text, r.reason) AS text, coalesce(qe.element_id, f.found.element_ids) AS element_ids, q.quoted,
    g.element_id, g.type, g.was_read, g.beta_design, g.beta_projected, g.beta_target,
    coalesce(h.beta, g.beta) >= g.beta_target AS met_when_surveyed,
    h.xi AS xi_surveyed, h.gamma AS gamma_surveyed, h.beta AS beta_surveyed,
    l.date AS loaded_on, l.date >= g.survey_date AS loaded_since, d.is_indirect,
    CASE WHEN g.screening IS NOT true THEN d.variable END AS variable, d.found, d.design_mean, d.worst,
    w.element_id AS spot_element_id, w.type AS spot_type, w.variable AS spot_variable, w.value AS spot_value,
    w.design_mean AS spot_design_mean, w.beta AS spot_beta, w.beta_target AS spot_target, w.confirmed AS spot_confirmed,
    c.date AS concluded_on, c.state AS assigned_state, v.date AS evidence_until
FROM {_RESULTS} r
LEFT JOIN {_LEADING} f ON f.structure = r.structure
LEFT JOIN {_QUOTED} q ON q.structure = r.structure AND q.leading_rule = r.leading_rule
LEFT JOIN {_ELEMENTS} qe ON qe.element = q.element
LEFT JOIN {_ELEMENTS} g ON g.element = r.element
LEFT JOIN {_DEPARTURES} d ON d.element = r.element
LEFT JOIN {_LOADED} l ON l.element = r.element
LEFT JOIN {_SURVEYED} h ON h.element = r.element AND h.date = g.survey_date
LEFT JOIN {_SPOTS} w ON w.structure = r.structure
LEFT JOIN {_CONCLUSIONS} c ON c.structure = r.structure
LEFT JOIN {_EVIDENCE} v ON v.structure = r.structure
ORDER BY r.structure
"""


def briefs(reader: RunReader) -> Iterator[pa.Table]:
    """A row for each structure, in the order of their numbers, some at a time."""
    for first in range(0, reader.size()[0], _AT_A_TIME):
        yield reader.query(_BRIEFS.replace("$first", str(first)).replace("$end", str(first + _AT_A_TIME)))
