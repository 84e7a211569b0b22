"""The schema of where the tables are, and how they are read."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ..messages import message
from .settings import SettingError, Settings

Paths = tuple[str, ...]


class InputPaths(Settings):
    """Files, patterns or `book.xlsx#sheet`. A `workbook` holds a sheet for each table not named apart."""

    workbook: str | None = Field(
        default=None,
        title=message("Workbook with a sheet for each table"),
        description=message("It serves for the tables that have no files of their own."),
    )
    structures: Paths = Field(default=(), title=message("Files of structures"))
    elements: Paths = Field(default=(), title=message("Files of elements"))
    surveys: Paths = Field(default=(), title=message("Files of surveys"))
    events: Paths = Field(default=(), title=message("Files of repairs and other events"))
    defects: Paths = Field(default=(), title=message("Files of defects"))
    conclusions: Paths = Field(default=(), title=message("Files of engineers’ conclusions"))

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

    name: str | None = Field(default=None, title=message("Column or sheet to dismiss"))
    text: str | None = Field(
        default=None,
        title=message("Text of the cells to dismiss"),
        description=message("If a column is named too, only its cells are dismissed."),
    )
    note: str | None = Field(default=None, title=message("Why it does not bear on safety"))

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

    structure_id: str = Field(title=message("Id of the structure"))
    variable: str = Field(
        title=message("Variable that was checked"), description=message('For the factor of an event, write "factor".')
    )
    element_id: str | None = Field(default=None, title=message("Id of the element"))
    date: datetime.date | None = Field(default=None, title=message("Date of the reading"))
    value: float | None = Field(default=None, title=message("Value, in the variable’s unit"))
    note: str | None = Field(default=None, title=message("How it was checked"))


class EveryRow(Settings):
    """What a table has no column for, since it is the same in all its rows."""

    structure_id: str | None = Field(default=None, title=message("The structure of all its rows"))
    element_id: str | None = Field(default=None, title=message("The element of all its rows"))
    type: str | None = Field(default=None, title=message("The type of element of all its rows"))


class Reading(Settings):
    """Settles what a file leaves ambiguous. Unset, each is detected file by file."""

    encoding: str | None = Field(
        default=None,
        title=message("Encoding of text files"),
        description=message("Such as cp1251. If empty, it is detected for each file."),
    )
    delimiter: Literal[",", ";", "\t", "|"] | None = Field(default=None, title=message("Sign between columns"))
    decimal: Literal[".", ","] | None = Field(default=None, title=message("Decimal sign"))
    date_order: Literal["day_first", "month_first"] | None = Field(
        default=None, title=message("Order of day and month")
    )
    fill_down: bool = Field(default=False, title=message('An empty id, date or variable means "as above"'))
    slip_ratio: float = Field(
        default=7.0,
        gt=1,
        title=message("Ratio that suggests a wrong unit"),
        description=message("A reading this many times above or below its design value is questioned."),
    )
    date: datetime.date | None = Field(default=None, title=message("Date of readings that have none"))
    dates: dict[str, datetime.date] = Field(
        default_factory=dict,
        title=message("Dates of undated readings, by sheet or file"),
        description=message("These come before the one date for all."),
    )
    year_columns: str | dict[str, str] | None = Field(
        default=None,
        title=message("Variable in columns headed by a year"),
        description=message("One for all tables, or one for each sheet or file."),
    )
    built: Literal["unknown"] | Annotated[int, Field(ge=1000, le=2200)] | None = Field(
        default=None, title=message("Year built, where no column gives it")
    )
    earliest_built: int | None = Field(default=None, ge=1000, le=2200, title=message("Earliest believable year built"))
    missing: tuple[str, ...] | dict[str, tuple[str, ...]] = Field(
        default=(),
        title=message("Codes that mean no reading"),
        description=message("For all readings, or for each variable or header."),
    )
    units: dict[str, str] = Field(default_factory=dict, title=message("Units, by variable or header"))
    cubes: tuple[str, ...] = Field(
        default=(),
        title=message("Concrete strengths found on cubes"),
        description=message("Their headers, or their names in the column of variables."),
    )
    series: dict[str, str] = Field(default_factory=dict, title=message("Other spellings of a series"))
    ids: dict[str, str] = Field(default_factory=dict, title=message("Other spellings of a structure’s id"))
    every_row: dict[str, EveryRow] = Field(
        default_factory=dict, title=message("What holds for a whole sheet or file, by its name")
    )
    leave_out: tuple[str, ...] = Field(
        default=(),
        title=message("Rows that are no structures, by their id"),
        description=message("Such as a total or a mean under the list."),
    )
    dismiss: tuple[Dismissal, ...] = Field(default=(), title=message("Data that do not bear on safety"))
    confirm: tuple[Confirmation, ...] = Field(default=(), title=message("Odd readings that have been checked"))

    @classmethod
    def _expand(cls, given: Any) -> Any:
        def listed(value: Any) -> list[Any]:
            """YAML reads a bare NULL as nothing."""
            return [
                "null" if item is None else item for item in (value if isinstance(value, list | tuple) else [value])
            ]

        if not isinstance(given, dict):
            return given
        given = given | {
            key: listed(given[key] or []) for key in ("dismiss", "confirm", "cubes", "leave_out") if key in given
        }
        given["ids"] = given.get("ids") or {}  # a draft's, while its entries are commented out
        if isinstance(codes := given.get("missing", []), dict):
            return given | {"missing": {name: listed(own) for name, own in codes.items()}}
        return given | {"missing": listed(codes)}
