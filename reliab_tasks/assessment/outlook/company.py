"""Where each element stands among the others, for what is learned across them."""

import pandas as pd

from ...arrays import Ints
from ...life.measured.company import Company
from ..evidence import Evidence


def series_of(evidence: Evidence) -> tuple[Ints, int]:
    """Each element's series as a number, −1 for none; and how many there are."""
    codes, names = pd.factorize(evidence.inputs.structures["series"], sort=True)
    return codes[evidence.inputs.elements["structure"].to_numpy()], len(names)


def company_of(evidence: Evidence, element: Ints, last_day: Ints) -> tuple[Company, int]:
    """That of these elements' tracks; and how many series there are."""
    series, count = series_of(evidence)
    return Company(series[element], evidence.inputs.elements["structure"].to_numpy()[element], last_day), count
