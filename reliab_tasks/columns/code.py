"""The code's check."""

from .table import ELEMENT, NUMBER, SENTENCE, TEXT, Column, Export, Table, unpublished

# Columns of element_results. They are empty with no `code`.
CODE_USE = Table("code_use", None, (
    ELEMENT,
    Column("code_utilization", NUMBER, "The design load effect over the design resistance, on the as-of date"),
    Column("code_utilization_design", NUMBER, "The same as designed"),
    Column("code_remark", SENTENCE, "Where the utilization and β disagree: that they do, and why"),
    *unpublished(
        Column("design_resistance", NUMBER, "On the as-of date, before its factor for works and wear"),
        Column("design_effect", NUMBER, "Of the loads, likewise"),
    ),
))  # fmt: skip
CODE_VALUES = Table("code_values", "run_id", (
    ELEMENT,
    Column("variable", TEXT, "A variable of the check's formulas"),
    Column("basis", TEXT, "Of its characteristic value: stated, strength, readings, cores, yearly, permanent or mean"),
    Column("mean", NUMBER, "On the as-of date"),
    Column("characteristic", NUMBER, "Likewise"),
    Column("design_value", NUMBER, "With its partial factor"),
), order="element, t.rowid", on_page="code_values")  # fmt: skip

TABLES = (CODE_VALUES,)
EXPORTS: tuple[Export, ...] = ()
