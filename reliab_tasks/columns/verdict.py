"""Each structure's category and rank."""

from .elements import SHARES
from .table import DATE, ELEMENT, FILE, FLAG, LINE, NUMBER, SENTENCE, STRUCTURE, TEXT, WHOLE, Column, Export, Table

# Columns of structure_results.
VERDICTS = Table("verdicts", None, (
    STRUCTURE,
    Column("rank", WHOLE, "1 is the least safe"),
    Column("category", TEXT, "See [verdicts](verdicts.md)"),
    Column("reason", SENTENCE, "Why it is not assessed"),
    Column("reasons", TEXT, "All that keeps it from `adequate`, the gravest first, each with what would clear it"),
    Column("leading_rule", TEXT, "The rule of the first of them", published=False),
    Column("doubted", FLAG, "Whether anything is missing or unsure", published=False),
    Column("weakest_element", WHOLE, "The element with the lowest β at its survey", published=False),
    Column("element", WHOLE, "The element with the lowest margin to its target today", published=False),
    Column("beta", NUMBER, "Of `governing_element`"),
    Column("beta_projected", NUMBER, "Of `projected_element`"),
    Column("beta_target", NUMBER, "The target of `projected_element`"),
    Column("pf_low", NUMBER, "The largest of the elements' Pf: the lower bound of a series system"),
    Column("pf_high", NUMBER, "Their sum: the upper bound"),
    Column("years_to_target", NUMBER, "Years until the first β falls to its target, or condition to its threshold"),
    Column("years_to_target_low", NUMBER, "The low end of the interval of `years_to_target`"),
    Column("residual_years", NUMBER, "Years until k = 1, for the earliest of its elements"),
    Column("residual_low", NUMBER, "The low end of the interval of `residual_years`"),
    Column("residual_high", NUMBER, "Its high end; empty if unbounded"),
    Column("survey_by", DATE, "When the first of its elements should next be surveyed"),
    Column("elements", WHOLE, "How many elements it has"),
    Column("surveyed", WHOLE, "How many of them have a reading of their own"),
    *SHARES,
    Column("screening", FLAG, "Whether the β of any of its elements rests on a grade, and not on a measurement"),
    Column("beta_unrestricted", NUMBER, "`beta`, were every `restriction` lifted; empty if it has none"),
    Column("code_utilization", NUMBER, "The greatest of its elements' on the as-of date; empty with no `code`"),
    Column("code_element", WHOLE, "The element that has it", published=False),
))  # fmt: skip
FINDINGS = Table("findings", "run_id", (
    STRUCTURE,
    Column("rule", TEXT, "The rule that does not hold"),
    Column("gives", TEXT, "The category that it gives; empty for one that is settled, and only on record"),
    Column("text", SENTENCE, "The reason"),
    Column("remedy", SENTENCE, "What would clear it"),
    Column("element_ids", TEXT, "The elements that it concerns"),
    FILE,
    LINE,
), order="t.rowid", on_page="findings")  # fmt: skip
# Those whose own β is below the target. Each is the element on the as-of date, with one variable as it was read there.
WEAK_SPOTS = Table("weak_spots", "run_id", (
    ELEMENT,
    Column("variable", TEXT, "The variable that was read much worse there than elsewhere"),
    Column("value", NUMBER, "As it was read there"),
    Column("confirmed", FLAG, "Whether the config vouches for it"),
    Column("beta", NUMBER, "β there"),
    Column("mean", NUMBER, "The variable's mean in that calculation"),
    Column("std", NUMBER, "Its deviation"),
    Column("resistance", NUMBER, "At the means, over the element's `resistance_factor_projected`"),
    Column("load", NUMBER, "Likewise"),
    Column("margin_std", NUMBER, "The deviation of their difference"),
    FILE,
    LINE,
), order="confirmed DESC, beta, element, line", on_page="weak_spots")  # fmt: skip
# Findings of these rules are about readings, and are listed with the notices on the input.
READING_RULES = ("outlier", "shift", "gain", "methods", "calibration")

TABLES = (FINDINGS, WEAK_SPOTS)
EXPORTS: tuple[Export, ...] = ()
