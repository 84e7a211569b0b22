"""A straight line from an indirect reading, such as a rebound number, to the quantity it stands for."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError

FEWEST_PAIRS = 5


@dataclass(frozen=True)
class CalibrationLine:
    n: int
    intercept: float
    slope: float
    residual_std: float
    r_squared: float
    reading_mean: float
    reading_squares: float
    lowest: float
    highest: float

    def value(self, reading: Floats) -> Floats:
        return self.intercept + self.slope * reading

    def error(self, reading: Floats) -> Floats:
        """The standard error of a prediction: s √(1 + 1/n + (x − x̄)² / Σ(xᵢ − x̄)²)."""
        return self.residual_std * np.sqrt(1 + 1 / self.n + (reading - self.reading_mean) ** 2 / self.reading_squares)


def calibrate(reading: Floats, measured: Floats) -> CalibrationLine:
    if len(reading) < FEWEST_PAIRS:
        raise InputError(f"a calibration needs at least {FEWEST_PAIRS} pairs, and there are {len(reading)}.")
    if np.ptp(reading) == 0 or np.ptp(measured) == 0:
        raise InputError("one of the two columns is constant, so no line can be fitted.")
    slope, intercept = np.polyfit(reading, measured, 1)
    residual = np.sum((measured - intercept - slope * reading) ** 2)
    n = len(reading)
    figures = (intercept, slope, np.sqrt(residual / (n - 2)), 1 - residual / (n * measured.var()), reading.mean())
    return CalibrationLine(n, *map(float, (*figures, n * reading.var(), reading.min(), reading.max())))
