"""The chance of failure within the required life."""

import numpy as np
import pandas as pd
from scipy.special import logsumexp, ndtr, ndtri

from ...arrays import Floats
from ...columns.decisions import LIFE
from ..evidence import Evidence
from ..evidence.targets import element_targets
from .failure_by_year import MEDIAN, stations_beyond
from .prospects import Prospects

_PATHS = 11
_SHORTEST, _LOWEST_BETA = 1 / 365, -6.0


def required_lives(evidence: Evidence) -> Floats:
    """Of each structure: its own, or else the portfolio's if it is in use. NaN where none is required."""
    own = evidence.inputs.structures["required_life"].to_numpy(float)
    general = np.where(evidence.in_use, evidence.portfolio.required_life or np.nan, np.nan)
    return np.where(np.isnan(own), general, np.maximum(own, _SHORTEST))


def life_chances(prospects: Prospects) -> pd.DataFrame:
    """LIFE, for every element."""
    evidence = prospects.evidence
    life = required_lives(evidence)[evidence.inputs.elements["structure"].to_numpy()]
    chance, on_median = np.full((2, len(life)), np.nan)
    for part in prospects.parts(life, stations_beyond(np.fmax.reduce(life, initial=0)), _PATHS):
        exposure = logsumexp(part.paths.exposures(until=life[part.element]), axis=1)
        chance[part.element] = part.paths.chance(exposure)
        on_median[part.element] = part.paths.yearly.chance(exposure[MEDIAN])
    target = np.where(np.isnan(chance), np.nan, element_targets(evidence.portfolio, evidence.inputs, life))
    chance = np.minimum(chance, 1)
    columns = {"pf_life": chance, "beta_life": np.maximum(-ndtri(chance), _LOWEST_BETA), "beta_life_target": target}
    columns |= {"pf_life_target": ndtr(-target), "fails_life_on_median": on_median > ndtr(-target)}
    return LIFE.of(pd.DataFrame({"element": np.arange(len(life)), **columns}))
