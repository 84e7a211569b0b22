"""The structures that have coordinates, for a GIS: GeoJSON by RFC 7946."""

from pathlib import Path

import numpy as np
import pandas as pd

from ..store.run import Run
from .standing import as_shown, in_rank_order

GEOJSON = "structures.geojson"
_PROPERTIES = (
    *("structure_id", "name", "address", "series", "in_use", "rank", "category", "chief_reason", "projected_element"),
    *("beta_projected", "beta_target", "code_utilization", "years_to_target", "survey_by", "report"),
)
_ROWS_AT_A_TIME = 25_000
_DECIMALS = 7  # of a degree: about a centimetre


def write_geojson(path: Path, standing: pd.DataFrame, run: Run) -> None:
    """A point for each, the least safe last, so that a map draws it over its neighbours."""
    order = in_rank_order(standing)[::-1]
    order = order[standing[["lat", "lon"]].notna().all(axis=1).to_numpy()[order]]
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for start in range(0, len(order), _ROWS_AT_A_TIME):
            rows = standing.iloc[order[start : start + _ROWS_AT_A_TIME]]
            file.write("," * bool(start) + ",".join(_features(rows, run)))
        file.write("\n]}\n")


def _features(rows: pd.DataFrame, run: Run) -> list[str]:
    shown = as_shown(rows, run)
    properties = shown.assign(
        name=rows["name"],
        rank=rows["rank"].astype("Int64"),
        chief_reason=rows["fact"],
        projected_element=rows["element_id"],
        years_to_target=np.floor(100 * shown["years_to_target"].astype(float)) / 100,  # down, as on the pages
        survey_by=shown["survey_by"].dt.strftime("%Y-%m-%d"),
    )
    lines = properties[list(_PROPERTIES)].to_json(orient="records", lines=True, force_ascii=False).split("\n")
    points = rows[["lon", "lat"]].round(_DECIMALS).to_numpy().tolist()
    return [
        f'\n{{"type":"Feature","geometry":{{"type":"Point","coordinates":{point}}},"properties":{line}}}'
        for point, line in zip(points, lines, strict=False)
    ]
