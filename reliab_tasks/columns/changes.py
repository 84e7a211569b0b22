"""What changed between two runs, and why."""

from .table import DATE, FILE, FLAG, LINE, NUMBER, TEXT, WHOLE, Column, Export, Table

# Where two seem equally great, they come in this order.
CAUSES = ("survey", "correction", "works", "assumption", "time", "series", "version")
NOTICEABLE_CHANGE = 0.05  # in β: less is not listed, unless something of the structure's own has changed

# A structure's rows are together, the greatest cause first. Each cause has a row for each of its first few facts.
CHANGES = Table("changes", "run_id", (
    Column("structure_id", TEXT, "A structure that changed since the run before. Those that became worse come first"),
    Column("category_before", TEXT, "Empty if it is new"),
    Column("category", TEXT, "Empty if it is no longer in the register"),
    Column("beta_before", NUMBER, "`beta_projected` then"),
    Column("beta", NUMBER, "And now"),
    Column("doubted", FLAG, "Whether its result now rests on data in doubt"),
    Column("cause", TEXT, "`survey`, `correction`, `works`, `assumption`, `time`, `series` or `version`"),
    Column("topic", TEXT, "What changed, such as a `reading`, an `event`, a `defect` or a `key` of the config"),
    Column("element_id", TEXT, "On which element, if on one"),
    Column("name", TEXT, "The variable, event, column or key"),
    Column("date", DATE, "Of the reading, event or record"),
    Column("was", TEXT, "What stood there before; empty if nothing did"),
    Column("now", TEXT, "What stands there now; empty if nothing does"),
    FILE,
    LINE,
    Column("facts", WHOLE, "How many facts the cause has, of which the first four have rows"),
), order="t.rowid")  # fmt: skip

TABLES = (CHANGES,)
EXPORTS = (Export("changes", CHANGES),)
