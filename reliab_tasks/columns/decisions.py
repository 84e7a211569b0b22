"""Works, the required life and the repair plan."""

from .table import DATE, ELEMENT, FLAG, NUMBER, SENTENCE, STRUCTURE, TEXT, WHOLE, Column, Export, Table

_EVENT = (
    Column("date", DATE, "Of the event"),
    Column("event", TEXT, "Its kind"),
)
_GIVEN = (
    Column("factor", NUMBER, "As given"),
    Column("variable", TEXT, "Likewise"),
    Column("value", NUMBER, "Likewise"),
)

PLANNED = Table("planned", "run_id", (
    ELEMENT,
    *_EVENT,
    Column("beta_before", NUMBER, "β on that date, with the wear and the planned events until then"),
    Column("beta_after", NUMBER, "β after it; for a proof load, if it is carried"),
    Column("beta_target", NUMBER, "The element's target"),
    *_GIVEN,
    Column(
        "advice",
        TEXT,
        "For what adds load or takes strength: `refuse` if it leaves β below the target; `after_works` if it would "
        "without the works planned before it; `unknown` if its effect cannot be found; else `within_target`",
    ),
    Column("allowed", NUMBER, "With `refuse`, the `value` or `factor` that takes β just to its target, if any does"),
    Column("p_test_fails", NUMBER, "For a proof load, the chance that the element breaks under it"),
), order="date, element, t.rowid", on_page="planned")  # fmt: skip

# Columns of element_results.
LIFE = Table("life", None, (
    ELEMENT,
    Column("pf_life", NUMBER, "The chance of failure within the required life"),
    Column("pf_life_target", NUMBER, "The most that the target allows over so many years"),
    Column("beta_life", NUMBER, "The β of `pf_life`"),
    Column("beta_life_target", NUMBER, "The target for that period"),
    Column("fails_life_on_median", FLAG, "Whether the median wear alone takes it past that", published=False),
))  # fmt: skip

# Columns of structure_results.
LIFE_ANSWERS = Table("life_answers", None, (
    STRUCTURE,
    Column("life_years", NUMBER, "The required life, in years from the as-of date"),
    Column("meets_required_life", TEXT, "`yes`, `no` or `unknown`; empty where no life is required"),
    Column("life_reason", SENTENCE, "Why it is unknown"),
    Column("life_element", WHOLE, "The element that comes nearest its target, or furthest past it", published=False),
))  # fmt: skip
RISKS = Table("risks", None, (
    STRUCTURE,
    Column("risk", NUMBER, "With a repair plan: the discounted expected loss over its years, with no repair"),
    Column("risk_with_plan", NUMBER, "The same with the funded repairs"),
    Column(
        "left_by_plan",
        TEXT,
        "Why the plan leaves it below its target: `unfunded`, `not_worth_it`, `no_action`, `later` or `not_enough`",
    ),
    Column("funded_cost", NUMBER, "What the plan spends on it"),
    Column("unfunded_cost", NUMBER, "What its target needs besides, and the budget does not pay"),
    Column("at_target_in", WHOLE, "If it is below its target: the year in which the plan brings it there"),
    Column("below_target_in", WHOLE, "The year in which it falls below its target, or does so again, despite the plan"),
    Column("critical_in", WHOLE, "The year in which a β makes it critical, or does so again, despite the plan"),
    Column("load_cut", NUMBER, "The share of the whole load that must come off for it to meet its target today"),
    Column("load_cut_until_repair", NUMBER, "The same until `at_target_in`, on the median wear"),
    Column("load_cut_for_beta", NUMBER, "As `load_cut`, for its β alone, whatever else is wrong", published=False),
))  # fmt: skip

REPAIR_PLAN = Table("repair_plan", "run_id", (
    ELEMENT,
    Column("action", TEXT, "One of its type's `repairs`"),
    Column("year", WHOLE, "The calendar year in which to do it"),
    Column("cost", NUMBER, "At today's prices"),
    Column("risk_before", NUMBER, "The structure's risk before this repair, with those on its earlier rows done"),
    Column("risk_after", NUMBER, "And after it"),
    Column("funded", FLAG, "Whether the budget pays for it"),
    Column("beta_before", NUMBER, "The element's β in that year"),
    Column("beta_after", NUMBER, "And just after the repair"),
    Column(
        "aim",
        TEXT,
        "Why: to bring a `critical` or a `deficient` structure to its target, to `keep` one there, or to remove `risk`",
    ),
), order="t.rowid", on_page="repairs")  # fmt: skip
PROGRAMME = Table("programme", "run_id", (
    Column("year", WHOLE, "A year of the repair plan"),
    Column("budget", NUMBER, "The `yearly_budget`, if there is one"),
    Column("cost", NUMBER, "Of the funded repairs in that year"),
    Column("repairs", WHOLE, "How many they are"),
    Column("structures", WHOLE, "On how many structures"),
    Column("below_target", WHOLE, "Structures in use that are below their target at its end"),
    Column("below_target_with_no_plan", WHOLE, "The same if nothing were repaired"),
), order="year")  # fmt: skip
BUDGET_LEVELS = Table("budget_levels", "run_id", (
    Column("budget", NUMBER, "For all the years together; empty for no limit"),
    Column("yearly_budget", NUMBER, "For each year; empty for no limit"),
    Column("is_plan", FLAG, "Whether the plan was made with these"),
    Column("cost", NUMBER, "What is spent on safety, when safety comes first"),
    Column("below_target", WHOLE, "Structures that are below their target today, and are never brought to it"),
    Column("critical", WHOLE, "How many of those are critical today"),
    Column("below_target_at_end", WHOLE, "Structures that are below their target when the plan ends"),
    Column("last_at_target_in", WHOLE, "The year in which the last is brought to its target, of those that are"),
), order="t.rowid")  # fmt: skip

TABLES = (PLANNED, REPAIR_PLAN, PROGRAMME, BUDGET_LEVELS)
EXPORTS = tuple(Export(table.name, table) for table in TABLES)
