"""What is known before any solver runs."""

from .table import (
    DATE,
    ELEMENT,
    FILE,
    FLAG,
    LARGE,
    LINE,
    NUMBER,
    SENTENCE,
    STRUCTURE,
    TEXT,
    WHOLE,
    Column,
    Export,
    Table,
)

_VARIABLE = Column("variable", TEXT, "The variable's name")
_DAY = Column("day", LARGE, "The survey's date, in days since 1970")
_ATTRIBUTES = Column("attributes", TEXT, "The other columns of the survey's first row, as JSON")
_LINES = (
    FILE,
    LINE,
    Column("last_line", WHOLE, "Of the survey's readings in that file"),
    Column("other_files", FLAG, "Whether some of them stand in other files"),
)
_RANGE = (Column("lowest", NUMBER, "Of the survey's readings"), Column("highest", NUMBER, "Likewise"))

DESIGN_MEANS = Table("design_means", None, (
    ELEMENT,
    _VARIABLE,
    Column("mean", NUMBER, "Where it is not the type's"),
    Column("std", NUMBER, "Empty: by the type's rule"),
    Column("source", TEXT, "element or site"),
))  # fmt: skip
SURVEYS = Table("surveys", None, (
    ELEMENT,
    _DAY,
    _VARIABLE,
    Column("n", WHOLE, "Readings; 0 where the value is borrowed"),
    Column("mean", NUMBER, "Of the readings"),
    Column("sd", NUMBER, "Their sample deviation"),
    *_RANGE,
    Column("calibration", NUMBER, "The error of indirect readings"),
    *_LINES,
    _ATTRIBUTES,
    Column("pooled_mean", NUMBER, "The mean with what is borrowed from the series"),
    Column("pooled_information", NUMBER, "Its standard error"),
    Column("pooled_dof", NUMBER, "And that error's degrees of freedom"),
))  # fmt: skip
# The days of the surveys that were not read wholly on their own date.
VISITS = Table("visits", None, (
    ELEMENT,
    _DAY,
    _VARIABLE,
    Column("read_on", LARGE, "The visit's own date, likewise"),
    Column("n", WHOLE, "Readings"),
    Column("mean", NUMBER, "Of the readings"),
    Column("sd", NUMBER, "Their sample deviation"),
    Column("calibration", NUMBER, "The error of indirect readings"),
))  # fmt: skip
ODD_READINGS = Table("odd_readings", None, (
    ELEMENT,
    _VARIABLE,
    Column("rule", TEXT, "outlier, shift, gain, methods or calibration"),
    Column("text", SENTENCE, "What is odd"),
    Column("doubt", FLAG, "Whether it still bears on the element, and is not settled by the direct readings"),
    Column("confirmed", FLAG, "Whether the config vouches for it"),
    Column("section", NUMBER, "The variable where it was found much worse than the rest; else empty"),
    FILE,
    LINE,
))  # fmt: skip
RECORDS = Table("records", None, (
    ELEMENT,
    _DAY,
    Column("condition", TEXT, "The condition's name"),
    Column("value", NUMBER, "As recorded; for a named grade, its number from 0"),
    Column("confirmed", FLAG, "Whether the config vouches for it"),
    _ATTRIBUTES,
    FILE,
    LINE,
))  # fmt: skip
HISTORY = Table("history", None, (
    ELEMENT,
    _DAY,
    Column("origin", LARGE, "The day on which it was last built, repaired or replaced"),
    Column("k", NUMBER, "The reserve at that survey, under the design load"),
    Column("error", NUMBER, "k's standard error"),
    Column("dof", NUMBER, "That error's degrees of freedom"),
    Column("capped", FLAG, "Whether a reading is at the top of its scale"),
    _ATTRIBUTES,
))  # fmt: skip
VARIABLES = Table("element_variables", "run_id", (
    ELEMENT,
    _VARIABLE,
    Column("design_mean", NUMBER, "As designed"),
    Column("mean", NUMBER, "As used"),
    Column("std", NUMBER, "As used"),
    Column("mean_projected", NUMBER, "On the as-of date; empty where it is `mean`"),
    Column("std_projected", NUMBER, "Likewise"),
    Column("n", WHOLE, "Readings in its latest survey"),
    Column("read_mean", NUMBER, "Their mean, with nothing borrowed"),
    *_RANGE,
    Column("source", TEXT, "type, element, site, utilization, derived, survey or inferred"),
    Column("survey_date", DATE, "Of its latest survey"),
    *_LINES,
), order="element, t.rowid", on_page="variables")  # fmt: skip
NOTES = Table("element_notes", "run_id", (
    ELEMENT,
    Column("text", SENTENCE, "A warning about the element"),
    Column("doubt", FLAG, "Whether it keeps the structure from `adequate`"),
), order="element, text", on_page="notes")  # fmt: skip
ENSEMBLES = Table("ensemble_members", "run_id", (
    STRUCTURE,
    Column("series", TEXT, "The series"),
    Column("type", TEXT, "The element type"),
    _VARIABLE,
    Column("readings", WHOLE, "The structure's readings in the test"),
    Column("ensemble", TEXT, "`typical`, `lower` or `higher`"),
    Column("p", NUMBER, "Of the test against the rest of the series, Holm-corrected"),
), order="t.series, t.type, variable, structure")  # fmt: skip

# Columns of element_results.
SURVEYED = Table("surveyed", None, (
    ELEMENT,
    Column("basis", TEXT, "`surveyed`, `inferred` or `design`"),
    Column("was_read", FLAG, "Whether it has a reading of its own", published=False),
    Column("survey_date", DATE, "Of the latest survey"),
    Column("k0", NUMBER, "The reserve k as designed"),
    Column("k", NUMBER, "The reserve k as surveyed"),
    Column("load_factor", NUMBER, "The load at that survey, over the design's", published=False),
    Column("beta_target", NUMBER, "The target for β"),
    Column("screening", FLAG, "Whether its β rests on a grade, and not on a measurement"),
))  # fmt: skip

TABLES = (VARIABLES, NOTES, ENSEMBLES)
EXPORTS = (Export("ensembles", ENSEMBLES, "series type variable structure_id"),)
