"""The schema of where the tables are, and how they are read."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from .settings import SettingError, Settings

Paths = tuple[str, ...]


class InputPaths(Settings):
    """Files, patterns or `book.xlsx#sheet`. A `workbook` holds a sheet for each table not named apart."""

    workbook: str | None = None
    structures: Paths = ()
    elements: Paths = ()
    surveys: Paths = ()
    events: Paths = ()
    defects: Paths = ()
    conclusions: Paths = ()

    @classmethod
    def _expand(cls, given: Any) -> Any:
        if isinstance(given, str):
            return {"workbook": given}
        if not isinstance(given, dict):
            return given
        return {
            key: [paths] if isinstance(paths, str) and key != "workbook" else paths
            for key, paths in given.items()
            if paths is not None
        }

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.workbook and not self.structures:
            raise SettingError("name the table of structures, or a workbook that holds it.")
        return self


class Dismissal(Settings):
    """What says nothing of safety: a column or a sheet by its `name`, or the unread cells that hold a `text`.

    With both, it is that text in that column alone.
    """

    name: str | None = None
    text: str | None = None
    note: str | None = None

    @classmethod
    def _expand(cls, given: Any) -> Any:
        return given if isinstance(given, dict | Dismissal) else {"name": given}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.name is None and self.text is None:
            raise SettingError("give the name of a column or a sheet, or the text of a cell.")
        return self

    @property
    def whole(self) -> str | None:
        """The column or the sheet that it dismisses whole."""
        return self.name if self.text is None else None


class Confirmation(Settings):
    """Odd readings that someone has checked. `variable: factor` means the factor of an event."""

    structure_id: str
    variable: str
    element_id: str | None = None
    date: datetime.date | None = None
    value: float | None = None  # in the variable's own unit
    note: str | None = None


class Reading(Settings):
    """Settles what a file leaves ambiguous. Unset, each is detected file by file."""

    encoding: str | None = None
    delimiter: Literal[",", ";", "\t", "|"] | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    fill_down: bool = False
    slip_ratio: float = Field(default=7.0, gt=1)
    date: datetime.date | None = None  # of readings that have none
    dates: dict[str, datetime.date] = Field(default_factory=dict)  # the same by sheet or file, before `date`
    year_columns: str | dict[str, str] | None = None  # what columns headed by a year hold; or by sheet or file
    built: Literal["unknown"] | Annotated[int, Field(ge=1000, le=2200)] | None = None  # where no column gives it
    earliest_built: int | None = Field(default=None, ge=1000, le=2200)
    missing: tuple[str, ...] | dict[str, tuple[str, ...]] = ()  # for all readings, or by variable or header
    units: dict[str, str] = Field(default_factory=dict)  # by variable or header
    cubes: tuple[str, ...] = ()  # headers, or names in a long table, of concrete strengths that were found on cubes
    series: dict[str, str] = Field(default_factory=dict)  # spellings that only the user can know to be one
    ids: dict[str, str] = Field(default_factory=dict)  # the same for the ids of structures
    dismiss: tuple[Dismissal, ...] = ()
    confirm: tuple[Confirmation, ...] = ()

    @classmethod
    def _expand(cls, given: Any) -> Any:
        def listed(value: Any) -> list[Any]:
            """YAML reads a bare NULL as nothing."""
            return [
                "null" if item is None else item for item in (value if isinstance(value, list | tuple) else [value])
            ]

        if not isinstance(given, dict):
            return given
        given = given | {key: listed(given[key] or []) for key in ("dismiss", "confirm", "cubes") if key in given}
        given["ids"] = given.get("ids") or {}  # a draft's, while its entries are commented out
        if isinstance(codes := given.get("missing", []), dict):
            return given | {"missing": {name: listed(own) for name, own in codes.items()}}
        return given | {"missing": listed(codes)}
