"""The rules on readings that contradict the rest."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Floats, shown_beta
from ...columns.verdict import WEAK_SPOTS
from ...messages import message
from ...model.batch import Batch
from ...reliability.linear import linearise
from ...reliability.solver import solve_batch
from ..elements import ElementResults
from ..evidence import Evidence
from ..evidence.notes import worded
from ..outlook import Outlook
from .case import ADEQUATE, DEFICIENT, UNCONFIRMED, WATCH, Case, together

_AT_SPOT = ("beta", "mean", "std", "resistance", "load", "margin_std")
_REMEDIES = {
    "outlier": message("Check that spot again. Correct the reading, confirm it in the config, or record a repair."),
    "shift": message("Find out which visit is right. Correct the other, or confirm the readings in the config."),
    "gain": message("Record the repair if there was one. Otherwise survey it again, or confirm the later readings."),
    "methods": message("Calibrate the instrument on this structure, or confirm the direct readings in the config."),
    "calibration": message("Take direct readings, or extend the calibration."),
}


def with_section_betas(evidence: Evidence, results: ElementResults, outlook: Outlook) -> pd.DataFrame:
    """The odd readings, with _AT_SPOT: the element's figures today if the variable were all as at the weak spot."""
    odd = evidence.odd_readings
    figures = np.full((len(_AT_SPOT), len(odd)), np.nan)
    wanted = (odd["doubt"] & odd["section"].notna()).to_numpy()
    for number, batch in enumerate(results.batches) if wanted.any() else ():
        rows = np.flatnonzero(wanted & np.isin(odd["element"], batch.element))
        if len(rows):
            place = np.searchsorted(batch.element, odd["element"].to_numpy()[rows])
            states = (own.take(place) for own in (outlook.today_of(batch, number), batch.current, batch.design))
            figures[:, rows] = _at_section(evidence, odd.iloc[rows], *states)
    return odd.assign(**dict(zip(_AT_SPOT, figures, strict=True)))


def weak_spots(case: Case) -> pd.DataFrame:
    """Rows of WEAK_SPOTS."""
    odd = case.odd_readings
    weak = odd[odd["beta"] < case.evidence.target[odd["element"].to_numpy(int)]]
    return weak.rename(columns={"section": "value"})[WEAK_SPOTS.names]


def _at_section(evidence: Evidence, odd: pd.DataFrame, today: Batch, surveyed: Batch, design: Batch) -> list[Floats]:
    """The figures of _AT_SPOT. They take the design's scatter, since that reading swells the survey's own."""
    model = today.model
    row = pd.Index(model.names).get_indexer(odd["variable"])
    cell = row, np.arange(len(odd))
    added_load = np.where(np.array(model.kinds)[row] == "load", (today.mean - surveyed.mean)[cell], 0)
    mean = today.mean.copy()
    std = today.std.copy()
    mean[cell] = odd["section"].to_numpy() + added_load
    std[cell] = model.std_at(mean, design.std)[cell]
    section = replace(today, mean=mean, std=std)
    beta = solve_batch(section, evidence.portfolio.method, evidence.portfolio.solver).estimate.beta
    linear = linearise(section)
    return [beta, *(moment[cell] for moment in section.moments), linear.resistance, linear.load, linear.margin_std]


def of_kind(rule: str) -> Callable[[Case], pd.DataFrame]:
    """Those that are confirmed or settled give no category, and stay on record."""

    def broken(case: Case) -> pd.DataFrame:
        odd = case.odd_readings[case.odd_readings["rule"] == rule]
        text, known = odd["text"].to_numpy(object, copy=True), odd["beta"].notna().to_numpy()
        text[known] += "\n" + worded(_there, odd["section"][known], _shown(case, odd)[known])
        stands = odd["doubt"] & ~odd["confirmed"]
        settled = np.where(odd["confirmed"], np.array(message("It is confirmed in the config."), object), "")
        return case.on_elements(
            *(
                odd["element"],
                np.where(stands, UNCONFIRMED, ADEQUATE),
                text,
                np.where(stands, _REMEDIES[rule], settled),
            ),
            file=odd["file"],
            line=odd["line"],
        )

    return broken


def weak_sections(case: Case) -> pd.DataFrame:
    """To confirm a pit is to say that it is there. Until then it may be a slip, and is to be watched."""
    weak = weak_spots(case)
    real, suspected = weak[weak["confirmed"]], weak[~weak["confirmed"]]
    text = worded(
        lambda name, value, beta: message(
            "At a confirmed weak spot, where {name} = {value:.4g}, β is {beta:.2f}: below its target.",
            name=name,
            value=value,
            beta=beta,
        ),
        *(real["variable"], real["value"], _shown(case, real)),
    )
    if_real = worded(
        lambda name: message("If its worst readings of {name} are right, it is below its target there.", name=name),
        suspected["variable"],
    )
    return together(
        case.on_elements(real["element"], DEFICIENT, text, message("Repair that spot, and record the repair.")),
        case.on_elements(suspected["element"], WATCH, if_real, message("Have that spot checked now.")),
    )


def _shown(case: Case, odd: pd.DataFrame) -> Floats:
    return shown_beta(odd["beta"].to_numpy(), case.evidence.target[odd["element"].to_numpy(int)])


def _there(value: float, beta: float) -> str:
    return message("At {value:.4g} throughout, β would be {beta:.2f}.", value=value, beta=beta)
