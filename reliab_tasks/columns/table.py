"""How a table is declared."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Kind:
    sql: str
    pandas: str
    translated: bool = False


NUMBER = Kind("DOUBLE", "float64")
WHOLE = Kind("INTEGER", "Int32")
LARGE = Kind("BIGINT", "Int64")
FLAG = Kind("BOOLEAN", "boolean")
DATE = Kind("DATE", "datetime64[s]")
TEXT = Kind("TEXT", "str")
SENTENCE = Kind("TEXT", "str", translated=True)  # from `message`, one on each line
BYTES = Kind("BLOB", "object")


@dataclass(frozen=True)
class Column:
    """One that is not `published` serves the pages or a later stage, and stays out of the CSV."""

    name: str
    kind: Kind
    meaning: str
    published: bool = True


ELEMENT = Column("element", WHOLE, "The element's row in `elements`", published=False)
STRUCTURE = Column("structure", WHOLE, "The structure's row in `structures`", published=False)
FILE = Column("file", TEXT, "The file, with its sheet")
LINE = Column("line", WHOLE, "The line in that file")


def unpublished(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, published=False) for column in columns)


@dataclass(frozen=True)
class Table:
    """`key` ties a stored row to its run or load; a table without one passes between stages and is not stored.

    A table keyed by `element` or `structure` reaches the structure's page under the name `on_page`, in this `order`;
    with `governing_only`, just the rows of the governing element.
    """

    name: str
    key: Literal["run_id", "load_id"] | None
    columns: tuple[Column, ...]
    order: str = ""
    on_page: str | None = None
    governing_only: bool = False

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def of(self, rows: "pd.DataFrame") -> "pd.DataFrame":
        """These rows, which must have the declared columns and no others."""
        if odd := set(rows.columns) ^ set(self.names):
            raise ValueError(f"{self.name}: {sorted(odd)} are missing or not declared")
        return rows

    def empty(self) -> "pd.DataFrame":
        return self._empty.copy()

    @cached_property
    def _empty(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({column.name: pd.Series(dtype=column.kind.pandas) for column in self.columns})

    def filled(self, rows: "pd.DataFrame") -> "pd.DataFrame":
        """These rows, with an empty column for each that they lack."""
        lacking = self.empty().drop(columns=rows.columns).reindex(rows.index)
        return self.of(rows.join(lacking))

    def joined(self, parts: "list[pd.DataFrame]") -> "pd.DataFrame":
        """The batches' rows in the order of their elements. The list is emptied, so that they are not held twice."""
        import pandas as pd

        whole = pd.concat(parts, ignore_index=True) if parts else self.empty().astype({"element": "int32"})
        parts.clear()
        return self.of(whole.sort_values("element", kind="stable", ignore_index=True))


@dataclass(frozen=True)
class Export:
    """A CSV file: the ids, then the table's published columns. `first` keeps the released ones in their order."""

    name: str
    table: Table
    first: str = ""

    @property
    def names(self) -> list[str]:
        own = [column.name for column in self.table.columns if column.published]
        keys = self.table.names
        ids = ["structure_id"] * ("structure" in keys or "element" in keys) + ["element_id"] * ("element" in keys)
        return list(dict.fromkeys([*(self.first.split() or ids), *own]))
