"""Recorded conditions: grades, ratings, indices and measurements."""

from .table import DATE, ELEMENT, FILE, FLAG, LINE, NUMBER, TEXT, Column, Export, Table, unpublished

STATES = ("sound", "watch", "deficient", "critical", "no_threshold", "not_seen")
_CONDITION = Column("condition", TEXT, "The condition's name")

# A row for every condition of every element, read or not. Years count from the as-of date.
CONDITIONS = Table("conditions", "run_id", (
    ELEMENT,
    _CONDITION,
    Column("last_read", DATE, "The date of the latest record; empty if there is none since it was built or replaced"),
    Column(
        "value",
        NUMBER,
        "That record: the worst of its survey, or of a measurement's last year. A named grade counts from 0",
    ),
    Column("grade", TEXT, "The grade's name, if it has one"),
    Column(
        "state",
        TEXT,
        "What that record gives: `critical`, `deficient`, `watch`, `sound`, `no_threshold` or `not_seen`",
    ),
    Column("repaired_since", FLAG, "Whether a repair followed that record. The record stands until the next"),
    Column("estimate", NUMBER, "The median of a record made on the as-of date"),
    Column("damage", NUMBER, "That median, from 0 at the best of the scale to 1 at the worst", published=False),
    Column("years_to_threshold", NUMBER, "Until `deficient`, or else `critical`: the median. Empty beyond 200"),
    Column("years_to_threshold_low", NUMBER, "The low end of their interval"),
    Column("p_now", NUMBER, "The chance of that threshold or worse on the as-of date"),
    Column("p_soon", NUMBER, "The same in five years"),
    Column("inspect_by", DATE, "When it should next be inspected"),
    Column("law", TEXT, "`paths`, `learned` or `rating_alone`"),
    Column("rate", NUMBER, "Of a measurement: its change a year when last read, in its unit; negative if it falls"),
    Column("rate_low", NUMBER, "The low end of its interval"),
    Column("rate_high", NUMBER, "The high end"),
    Column("trend", TEXT, "Of a measurement: `stable`, `worsening`, `quickening` or `unknown`"),
    Column("season", NUMBER, "How far it swings with the year; 0 where that is not plain"),
    Column("watch_at", NUMBER, "A measurement's threshold on this element"),
    Column("deficient_at", NUMBER, "Likewise"),
    Column("critical_at", NUMBER, "Likewise"),
    Column("doubt", TEXT, "On a measurement's readings: `side`, `scale`, `gain` or `gauges`", published=False),
    *unpublished(FILE, LINE),
), order="element, condition", on_page="conditions")  # fmt: skip
CONDITION_RECORDS = Table("condition_records", "run_id", (
    ELEMENT,
    _CONDITION,
    Column("date", DATE, "Of the survey"),
    Column("value", NUMBER, "The worst record of that survey"),
), order="element, condition, date", on_page="condition_records")  # fmt: skip

TABLES = (CONDITIONS, CONDITION_RECORDS)
EXPORTS = (Export("conditions", CONDITIONS),)
