"""Portfolio-wide summaries of a stored run."""

from typing import Any

from .exports import NOTICES
from .reader import RunReader

_KEYED = "JOIN run_element_keys USING (run_id, element) WHERE run_id = $run"
_RESULTS = "structure_results JOIN (FROM structures WHERE load_id = $load) USING (structure) WHERE run_id = $run"
_GOVERNED = "(SELECT count(element) FROM structure_results WHERE run_id = $run)"
# The factors of each structure's governing element. A run that stored no share at failure has that at the means.
_DRIVERS = f"""(
    SELECT f.*, structure, series, type, coalesce(share_at_failure, share) AS driving
    FROM (FROM factors WHERE run_id = $run) f JOIN (SELECT structure, series, element FROM {_RESULTS}) USING (element)
    JOIN (SELECT element, type FROM elements WHERE load_id = $load) USING (element)
)"""
_SUMMARIES = {
    "files": """
        SELECT file, role, now.sha256, CASE WHEN $previous = 0 OR now.sha256 = before.sha256 THEN NULL
            WHEN now.sha256 IS NULL THEN 'removed' WHEN before.sha256 IS NULL THEN 'added' ELSE 'changed' END AS change
        FROM (FROM run_files WHERE run_id = $run) now
        FULL JOIN (FROM run_files WHERE run_id = $previous) before USING (file, role) ORDER BY role, file""",
    "changes": """
        FROM changes WHERE run_id = $run AND structure_id IN (
            SELECT structure_id FROM changes WHERE run_id = $run GROUP BY structure_id ORDER BY min(rowid) LIMIT 20)
        ORDER BY rowid""",
    "changed": "SELECT count(DISTINCT structure_id) AS structures FROM changes WHERE run_id = $run",
    "counts": f"""
        SELECT count(*) AS elements, count(*) FILTER (basis = 'surveyed') AS surveyed,
            count(*) FILTER (basis = 'inferred') AS inferred, count(*) FILTER (basis = 'design') AS unsurveyed,
            count(*) FILTER (status = 'unverified') AS unverified, count(*) FILTER (status = 'failed') AS failed,
            (SELECT count(*) FROM readings WHERE load_id = $load) AS readings,
            (SELECT count(*) FROM readings WHERE load_id = $load
                AND date > (SELECT as_of FROM runs WHERE run_id = $run)) AS later_readings,
            (SELECT count(*) FROM rejected WHERE load_id = $load) AS rejected,
            (SELECT count(*) FROM {NOTICES}) AS notices,
            (SELECT count(*) FROM structure_results WHERE run_id = $previous) AS structures_before
        FROM element_results WHERE run_id = $run""",
    "cells": """
        SELECT sum(used)::BIGINT AS used, sum(dismissed)::BIGINT AS dismissed, sum(harmless)::BIGINT AS harmless,
            sum(doubted)::BIGINT AS doubted
        FROM ledger WHERE load_id = $load HAVING count(*) > 0""",
    "doubted_columns": "FROM ledger WHERE load_id = $load AND doubted > 0 ORDER BY doubted DESC, rowid LIMIT 10",
    "rejected": "FROM rejected WHERE load_id = $load ORDER BY rowid LIMIT 15",
    "notices": f"""
        FROM {NOTICES} QUALIFY row_number() OVER (PARTITION BY text ORDER BY stage, place) = 1
        ORDER BY doubt DESC, stage, place LIMIT 15""",
    "factors": f"""
        SELECT type, factor, any_value(kind) AS kind, count(*) AS structures, sum(money_loss) AS money_loss,
            sum(share) / {_GOVERNED} AS share, sum(share_at_failure) / {_GOVERNED} AS share_at_failure,
            avg(strength_loss) AS strength_loss
        FROM {_DRIVERS} GROUP BY ALL ORDER BY round(sum(driving), 9) DESC NULLS LAST, type, factor LIMIT 8""",
    "series_factors": f"""
        SELECT series, type, factor FROM {_DRIVERS} GROUP BY series, type, factor
        QUALIFY row_number() OVER (PARTITION BY series ORDER BY round(sum(driving), 9) DESC, type, factor) = 1""",
    "kinds": f"SELECT kind, sum(driving) AS share FROM {_DRIVERS} GROUP BY kind ORDER BY kind",
    "series_kinds": f"""
        SELECT series, max(structures) AS structures, list(kind ORDER BY kind) AS kinds,
            list(share ORDER BY kind) AS shares
        FROM (SELECT series, kind, count(DISTINCT structure) AS structures, sum(driving) AS share FROM {_DRIVERS}
            GROUP BY ALL HAVING sum(driving) > 0)
        GROUP BY series ORDER BY max(structures) DESC, series LIMIT 20""",
    "rules": """
        SELECT rule, count(DISTINCT structure) AS structures FROM findings WHERE run_id = $run AND gives IS NOT NULL
        GROUP BY rule ORDER BY structures DESC, rule""",
    "shared_doubts": "FROM notices WHERE load_id = $load AND doubt AND structure_id IS NULL ORDER BY rowid LIMIT 5",
    "decades": f"""
        SELECT year(built) // 10 * 10 AS decade, category, count(*) AS structures FROM {_RESULTS} AND built IS NOT NULL
        GROUP BY ALL ORDER BY decade, category""",
    "not_in_use": f"""
        SELECT structure_id, coalesce(name, address) AS name, category FROM {_RESULTS}
        AND NOT in_use ORDER BY rank, structure LIMIT 20""",
    "standing": f"""
        SELECT * REPLACE (if(  -- a name that several share would not say which
            (SELECT count(*) FROM {_RESULTS} AND coalesce(name, address) = worst_name) = 1, worst_name, NULL
        ) AS worst_name) FROM (
            SELECT count(beta) AS with_beta, count(*) FILTER (NOT in_use) AS not_in_use,
                count(*) FILTER (category IN ('critical', 'deficient') AND in_use IS NOT false) AS below,
                first(structure_id ORDER BY rank) AS worst, first(coalesce(name, address) ORDER BY rank) AS worst_name
            FROM {_RESULTS})""",
    "inspections": """
        SELECT structure_id, coalesce(name, address) AS name, element_id, type, p.*
        FROM (FROM survey_plans WHERE run_id = $run AND inspection_order IS NOT NULL) p
        JOIN (FROM elements WHERE load_id = $load) USING (element)
        JOIN (FROM structures WHERE load_id = $load) USING (structure)
        ORDER BY inspection_order, element, variable LIMIT 10""",
    "plan": """
        SELECT coalesce(sum(readings), 0)::BIGINT AS readings, coalesce(sum(cost), 0) AS cost,
            count(DISTINCT structure) AS structures
        FROM survey_plans """
    + _KEYED
    + " AND funded IS NOT false",
    "plan_rows": f"""
        SELECT structure_id, element_id, type, p.* FROM survey_plans p {_KEYED} AND funded IS NOT false
        AND inspection_order IS NULL
        ORDER BY beta_gain * least(chance_below_target, 1 - chance_below_target) DESC, element, variable LIMIT 10""",
    "ensembles": """
        SELECT m.series, type, variable, count(*) AS structures,
            list(structure_id ORDER BY p, structure) FILTER (ensemble = 'lower') AS lower,
            list(structure_id ORDER BY p, structure) FILTER (ensemble = 'higher') AS higher
        FROM ensemble_members m JOIN (FROM structures WHERE load_id = $load) USING (structure) WHERE run_id = $run
        GROUP BY ALL HAVING count(*) > 1 ORDER BY lower IS NULL, higher IS NULL, m.series, type, variable""",
}


def overview(reader: RunReader) -> dict[str, list[dict[str, Any]]]:
    return {name: reader.query(sql).to_pylist() for name, sql in _SUMMARIES.items()}
