"""Where the code's check and β disagree, and why."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Bools, Floats, Texts
from ....messages import message
from ....model.decisions import USUAL_PERIOD
from ....model.problem import MODEL_ERROR
from ...evidence.batches import ElementBatch
from ...evidence.notes import worded
from ...evidence.targets import over_period
from .use import CodeUse

_AIM_OF_THE_FACTORS = 3.8  # EN 1990's β over 50 years, in class 2
# These are our own choices: how much of each is worth naming.
_OTHER_TARGET = 0.1  # in β
_GENEROUS_MODEL = 1.05  # the mean of the model error
_AGED = 0.3  # the doubt that has grown, in β


@dataclass(frozen=True)
class Reliability:
    """What β says of each element of a batch today."""

    beta: Floats
    at_full_use: Floats  # its β under the load that makes its utilization 1
    doubt: Floats  # that has grown since its readings
    alpha: Floats  # FORM's sensitivities, (variables, elements)
    is_proved: Bools


def disagreements(batch: ElementBatch, use: CodeUse, found: Reliability) -> Texts:
    """For each element on which the two disagree, sentences that say so and why. None for the others."""
    fails_code = (use.utilization > 1) & (found.beta >= batch.target)
    fails_target = (use.utilization <= 1) & (found.beta < batch.target)
    remarks = np.full(len(batch.element), None, object)
    remarks[fails_code] = message("It fails the code's check, though its β meets the target.")
    remarks[fails_target] = message("It passes the code's check, though its β is below the target.")
    disagrees = fails_code | fails_target
    if not disagrees.any():
        return remarks

    def add(among: Bools, text: str | Texts) -> None:
        remarks[among] += "\n" + text

    known = disagrees & np.isfinite(found.at_full_use)
    add(known, worded(_at_full_use, found.at_full_use[known].round(1), batch.target[known]))
    if use.rules.code.is_en_1990:
        above_aim = over_period(batch.target, USUAL_PERIOD / use.rules.model.period) - _AIM_OF_THE_FACTORS
        add(fails_code & (above_aim < -_OTHER_TARGET), message("The factors aim at a higher β than its target."))
        add(fails_target & (above_aim > _OTHER_TARGET), message("The factors aim at a lower β than its target."))
    add(fails_code & found.is_proved, message("β counts the proof load that it carried, and the check does not."))
    error = use.rules.model.problem.model_error
    if error and error.on == "resistance" and (error.mean or 1) > _GENEROUS_MODEL:
        text = message("β counts on members carrying {bias:.2f} times what the formula gives.", bias=error.mean)
        add(fails_code, text)
    add(fails_code, message("The factors allow for the scatter of any such member, and β for that of this one."))
    aged = message("β allows for the doubt that has grown since it was read, and the check does not.")
    add(fails_target & (found.doubt > _AGED), aged)
    squares = np.nan_to_num(found.alpha) ** 2
    driven = fails_target & squares.any(axis=0)
    names = np.array(use.rules.model.names, object)[squares.argmax(axis=0)]
    add(driven, worded(_chief_doubt, names[driven], (100 * squares.max(axis=0)[driven]).round()))
    is_size = np.array(use.rules.model.kinds)[squares.argmax(axis=0)] == "geometry"
    add(driven & is_size, message("The check takes a size at its mean, and sees no thin spot."))
    return remarks


def _at_full_use(beta: float, target: float) -> str:
    return message(
        "For this element a utilization of 1 amounts to a β of about {beta:.1f}, and the target is {target:.2f}.",
        beta=beta,
        target=target,
    )


def _chief_doubt(name: str, percent: float) -> str:
    if name == MODEL_ERROR:
        return message(
            "The factors are the same whatever the scatter, and here {percent:.0f}% of the doubt is in the formula.",
            percent=percent,
        )
    return message(
        "The factors are the same whatever the scatter, and here {percent:.0f}% of the doubt is in {name}.",
        percent=percent,
        name=name,
    )
