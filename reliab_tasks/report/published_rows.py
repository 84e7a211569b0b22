"""The rows of a stored run's tables as they are published: in files, or as data frames."""

from functools import cache

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..store.exports import EXPORTS, export
from ..store.reader import RunReader
from .language import Language
from .site_words import limit_words, site_words


def data_frames(reader: RunReader, words: Language) -> dict[str, pd.DataFrame]:
    """Every table, by its name. No structure has a page."""
    rows = PublishedRows(reader, words, pd.DataFrame(columns=["structure_id", "report"]))
    frames = {}
    for name in EXPORTS:
        stream = export(reader, name)
        batches = list(stream) or [pa.RecordBatch.from_pylist([], stream.schema)]
        table = pa.Table.from_batches([rows.looked_up(name, batch) for batch in batches])
        frames[name] = table.to_pandas(date_as_object=False)
    return frames


class PublishedRows:
    def __init__(self, reader: RunReader, words: Language, paged: pd.DataFrame) -> None:
        """`paged` has the `structure_id` and the `report` of each structure that has a page."""
        self._reader = reader
        self._words = words
        self._ids, self._paths = (pa.array(paged[name].tolist(), pa.string()) for name in paged)

    def looked_up(self, name: str, batch: pa.RecordBatch) -> pa.RecordBatch:
        """With the columns that the store leaves to the report."""
        if name == "structures":
            return _replaced(batch, "report", self._paths.take(pc.index_in(batch["report"], self._ids)))
        if name == "survey_sheet":
            columns = (batch[own].to_pylist() for own in ("unit", "variable", "at_target", "at_code_limit", "guidance"))
            cells = list(map(cache(self._for_the_surveyor), *columns))
            batch = _replaced(batch, "unit", pa.array([unit for unit, _ in cells], pa.string()))
            return _replaced(batch, "guidance", pa.array([guidance for _, guidance in cells], pa.string()))
        return batch

    def _for_the_surveyor(
        self, kind: str, name: str, at_target: float | None, at_code_limit: float | None, higher_harms: bool | None
    ) -> tuple[str | None, str | None]:
        """The unit and the guidance of a row of the survey sheet."""
        about = self._reader.run.facts["types"][kind]
        condition = about.get("conditions", {}).get(name, {})
        if condition.get("worse"):
            unit = condition["unit"]
            said = limit_words(self._words, unit, at_target, higher_harms)
        else:
            unit = about["variables"].get(name, {}).get("unit")
            said = site_words(self._words, unit, at_target, at_code_limit, higher_harms)
        return unit, f"{name}: {said}" if said else None


def _replaced(batch: pa.RecordBatch, name: str, values: pa.Array) -> pa.RecordBatch:
    return batch.set_column(batch.schema.names.index(name), name, values)
