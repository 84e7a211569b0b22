"""What a green verdict needs. docs/verdicts.md gives the same list, with the reasons behind it."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from . import concluded, gaps, intended, measured, observed, odd, ranges, reliability, wear
from .case import Case


@dataclass(frozen=True)
class Rule:
    """`broken` finds where it does not hold: each finding has a category, a reason and what would clear it."""

    name: str
    needs: str
    broken: Callable[[Case], pd.DataFrame]


# Within one category, reasons are listed in this order.
RULES = (
    # How it stands today.
    Rule("state", "No recorded technical state is limited serviceability or emergency.", observed.technical_states),
    Rule("defect", "No open defect is ungraded, serious or critical.", observed.open_defects),
    Rule("target", "Every element's β is at or above its target today.", reliability.below_target),
    Rule("condition", "No condition is recorded at a threshold or worse.", observed.past_threshold),
    Rule("section", "No weak spot has a β of its own below the target.", odd.weak_sections),
    Rule("durability", "No limit of durability is below its target.", reliability.not_durable),
    # What that rests on.
    Rule("range", "Every value is plausible, and every formula is used where it holds.", ranges.outside_range),
    Rule("assessed", "Some element has a β or a condition.", gaps.not_assessed),
    Rule("surveyed", "Every element has a reading of its own.", wear.never_surveyed),
    Rule("read", "So has every variable that can wear and matters.", wear.never_read),
    Rule("recent", "That reading follows the last repair, and is within `longest_interval`.", wear.out_of_date),
    Rule("inspected", "So does a record of every condition.", observed.not_inspected),
    Rule("threshold", "Every recorded condition has a threshold.", observed.no_threshold),
    Rule("gauge", "No measurement has a slip of sign or scale, or hides its growth.", measured.doubted_readings),
    Rule("outlier", "No reading stands apart from the rest of its survey.", odd.of_kind("outlier")),
    Rule("shift", "The visits of one survey agree.", odd.of_kind("shift")),
    Rule("gain", "No change between surveys needs a repair that nobody recorded.", odd.of_kind("gain")),
    Rule("methods", "Indirect readings agree with the direct ones.", odd.of_kind("methods")),
    Rule("calibration", "No indirect survey is beyond the safe end of its calibration.", odd.of_kind("calibration")),
    Rule("input", "No unit, load or factor is in question, and no cell went unread.", gaps.doubted_input),
    Rule("too_safe", "No β is far above any design.", ranges.too_safe),
    Rule("rejected", "No row of its data was rejected.", gaps.rejected_rows),
    Rule("guess", "No setting that it uses is listed as `unconfirmed`.", gaps.guessed_settings),
    Rule("solved", "Every element is solved and verified, with no warning that casts doubt.", gaps.doubted_elements),
    # What lies ahead.
    Rule("planned", "No planned change would take an element below its target.", intended.harmful_plans),
    Rule("soon", "The target is over `watch_years` away, and at most 10% likely within five.", reliability.soon),
    Rule("condition_soon", "The same holds of each condition's threshold.", observed.threshold_soon),
    Rule("growth", "No measurement is quickening.", measured.growth),
    Rule("life", "The chance of failure over the required life is within its target.", intended.short_life),
    # Last, since a conclusion that agrees with the reasons above rests on them.
    Rule("conclusion", "The engineer's latest conclusion assigns no state but a sound one.", concluded.assigned_states),
)
