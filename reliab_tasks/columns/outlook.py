"""Each element through time."""

from .table import DATE, ELEMENT, FLAG, NUMBER, TEXT, WHOLE, Column, Export, Table, unpublished

# Columns of element_results. All count from the as-of date.
YEARS = Table("years", None, (
    ELEMENT,
    Column("deterioration", TEXT, "The law that was used"),
    Column("beta_projected", NUMBER, "β on the as-of date"),
    Column("k_projected", NUMBER, "k on the as-of date", published=False),
    Column("extra_load", NUMBER, "The share by which the whole load may grow before β reaches its target"),
    Column("years_to_target", NUMBER, "Years until β falls to its target: the median"),
    Column("years_to_target_low", NUMBER, "The low end of the interval of `years_to_target`"),
    Column("p_target_soon", NUMBER, "The chance of being below the target within five years"),
    Column(
        "residual_status",
        TEXT,
        "`ok`; `no_wear` (no years, perhaps a lower bound); `exhausted` (k ≤ 1); `no_margin` (k₀ ≤ 1); "
        "`not_surveyed`; `not_applicable` (no k)",
    ),
    Column("residual_years", NUMBER, "Years until k = 1: the median"),
    Column("residual_low", NUMBER, "The low end of their interval"),
    Column("residual_high", NUMBER, "Its high end; empty if unbounded"),
    Column("residual_mean", NUMBER, "Under a named law, the residual years' mean to first order"),
    Column("residual_std", NUMBER, "And their deviation; never an interval"),
    Column("parabola_years", NUMBER, "Years until k = 1 by the published parabola, whatever the law"),
    Column("age_doubt", NUMBER, "The deviation, in β, that has grown since the readings", published=False),
    Column("survey_by", DATE, "When it should next be surveyed"),
))  # fmt: skip
# Columns of element_results.
TODAY = Table("today", None, (
    ELEMENT,
    Column("xi_projected", NUMBER, "ξ on the as-of date"),
    Column("gamma_projected", NUMBER, "γ on the as-of date"),
    *unpublished(
        Column("resistance_projected", NUMBER, "At the means of that date, with its factor"),
        Column("resistance_std_projected", NUMBER, "Its deviation, to first order"),
        Column("load_projected", NUMBER, "At the means of that date, with its factor"),
        Column("load_std_projected", NUMBER, "Its deviation, to first order"),
        Column("margin_std_projected", NUMBER, "The deviation of their difference"),
        Column("resistance_factor_projected", NUMBER, "For strengthening, and for wear by a law of k"),
        Column("load_factor_projected", NUMBER, "For changes of the whole load"),
    ),
))  # fmt: skip
FORECASTS = Table("forecasts", "run_id", (
    ELEMENT,
    Column("years_ahead", WHOLE, "5, 10, 20 or 50 years after the latest survey"),
    Column("k_low", NUMBER, "The low end of k's interval"),
    Column("k_median", NUMBER, "Its median"),
    Column("k_high", NUMBER, "Its high end"),
    Column("p_limit", NUMBER, "The chance of k ≤ 1"),
    Column("extrapolated", FLAG, "Beyond what `learned` has seen"),
), order="element, years_ahead")  # fmt: skip
TRACKS = Table("tracks", "run_id", (
    ELEMENT,
    Column("variable", TEXT, "A variable that can wear, or a condition"),
    Column("last_read", DATE, "When it was last read on this element; empty if never"),
    Column("years_ahead", NUMBER, "0 and each of `forecast_years`, after the as-of date"),
    Column("low", NUMBER, "The low end of the interval, in the variable's own unit; a named grade counts from 0"),
    Column("median", NUMBER, "The median"),
    Column("high", NUMBER, "The high end"),
    Column(
        "p_limit",
        NUMBER,
        "For a variable, the chance that it is past the level at which the target is crossed. "
        "For a condition, the chance of `deficient` or worse",
    ),
    Column("at_target", NUMBER, "The mean at which β equals its target, with all else as today; a measurement's limit"),
    Column("at_code_limit", NUMBER, "The mean at which the code's utilization is 1, likewise"),
    Column("higher_harms", FLAG, "Whether those are passed from below", published=False),
), order="element, variable, years_ahead", on_page="tracks")  # fmt: skip
BETA_HISTORY = Table("beta_history", "run_id", (
    ELEMENT,
    Column("date", DATE, "Of a survey in which something was read on the element"),
    Column("beta", NUMBER, "β on that day: from the readings up to it, with the works, tests and loads then in force"),
    *unpublished(Column("xi", NUMBER, "ξ of that state"), Column("gamma", NUMBER, "Its γ")),
), order="element, date")  # fmt: skip
CHART_POINTS = Table("paths", "run_id", (
    ELEMENT,
    Column("point", TEXT, "design, survey or forecast"),
    Column("year", NUMBER, "The calendar year, with its fraction"),
    Column("k_low", NUMBER, "The low end of k's whisker or band"),
    Column("k", NUMBER, "k then"),
    Column("k_high", NUMBER, "The high end"),
    Column("beta_low", NUMBER, "The low end of β's whisker or band"),
    Column("beta", NUMBER, "β then"),
    Column("beta_high", NUMBER, "The high end"),
), order="element, year, point", on_page="paths", governing_only=True)  # fmt: skip

TRACK_POINTS = Table("track_points", "run_id", (
    ELEMENT,
    Column("variable", TEXT, "The variable whose wear may do most harm in 20 years"),
    Column("point", TEXT, "design, survey, forecast; limit, at which the target is crossed; or code_limit"),
    Column("year", NUMBER, "The calendar year, with its fraction"),
    Column("low", NUMBER, "The low end of the whisker or band"),
    Column("value", NUMBER, "In the variable's own unit"),
    Column("high", NUMBER, "The high end"),
), order="element, year, point", on_page="track_points", governing_only=True)  # fmt: skip
AGE_DOUBTS = Table("age_doubts", None, (
    ELEMENT,
    Column("variable", TEXT, "A variable that wears"),
    Column("doubt", NUMBER, "The deviation, in β, that has grown since it was read"),
    Column("sign", NUMBER, "1 where more of it is safer, −1 where less is"),
))  # fmt: skip

TABLES = (FORECASTS, TRACKS, TRACK_POINTS, CHART_POINTS, BETA_HISTORY)
EXPORTS = (Export("forecast", FORECASTS), Export("tracks", TRACKS), Export("history", BETA_HISTORY))
