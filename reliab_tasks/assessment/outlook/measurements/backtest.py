"""Hides the later visits of each measurement, and forecasts them from the earlier ones."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ....life.backtest import Backtest, Observed, Said, Says, Turn, summary
from ....life.calibration import OF_DISTANCES, Stretch
from ....life.quantiles import at_levels, chance_below, interval
from ....life.scores import RESAMPLES
from ....model.portfolio import BacktestOptions
from ...evidence import Evidence
from ...evidence.keys import element_keys
from ...evidence.timeline import YEAR, days
from .gauges import Gauges, measured_conditions

_SEEN = 2 / 3  # of each element's visits, unless a cutoff is given; our own choice


@dataclass(frozen=True)
class GaugesTrial:
    """Each element's last visit, as the law forecast it."""

    gauges: Gauges
    test: Backtest
    says: Says

    @classmethod
    def of(cls, gauges: Gauges, cutoff: float | None = None) -> "GaugesTrial | None":
        """None where no element has a visit on both sides. One with a season is left out: its worst is forecast."""
        place, day, harm = (gauges.rows[name].to_numpy() for name in ("place", "day", "harm"))
        element = gauges.element[place]
        restarts = gauges.evidence.timeline.restarted(element, day)
        observed = Observed(element, day / YEAR, -harm, element_keys(gauges.evidence, element), restarts)
        visits = gauges.rows.groupby("place")["day"]
        is_late = (visits.cumcount() >= np.maximum(np.floor(_SEEN * visits.transform("size")), 1)).to_numpy()
        test = Backtest.hiding(observed, is_late if cutoff is None else observed.year > cutoff, folds=1)
        is_last = np.diff(place, append=-1) != 0
        is_seasonal = np.isin(place, gauges.read[gauges.clean.season > 0])
        test = test.only((is_last & ~is_seasonal)[test.later])
        says = test.forecast(lambda turn: _fitted(gauges, turn)) if len(test) else None
        return cls(gauges, test, says) if says else None

    def stretch(self) -> Stretch:
        """How far each side of the interval must be widened."""
        return self.test.calibrate(self.says, self.gauges.evidence.portfolio.confidence, OF_DISTANCES)

    def scores(self, stretch: Stretch, resamples: int) -> dict[str, Any]:
        """As the pages and `reliab backtest` give them."""
        gauges = self.gauges
        limit = gauges.limit[gauges.rows["place"].to_numpy()[self.test.later]]
        outcomes = self.test.outcomes(np.nan_to_num(-gauges.scale.worsening * limit, nan=np.inf))
        confidence = gauges.evidence.portfolio.confidence
        return {"cutoff_year": None} | summary({"paths": self.says(stretch)}, outcomes, confidence, resamples)


def backtest_measurements(evidence: Evidence, options: BacktestOptions) -> list[dict[str, Any]]:
    """The scores of each measurement that has a visit on both sides, with no widening."""
    cutoff = float(days(options.cutoff) / YEAR) if options.cutoff else None
    return [
        {"type": gauges.type, "condition": gauges.name, "cutoff": options.cutoff, "folds": 1}
        | trial.scores(Stretch(), RESAMPLES)
        for gauges in measured_conditions(evidence)
        if (trial := GaugesTrial.of(gauges, cutoff))
    ]


def _fitted(gauges: Gauges, turn: Turn) -> Says:
    """The law is for the true value, so the hidden reading's own error is added to its interval."""
    past = replace(gauges, rows=gauges.rows[turn.visible])
    day = gauges.rows["day"].to_numpy()
    track = np.searchsorted(past.read, gauges.rows["place"].to_numpy()[turn.later])
    years = np.zeros((1, len(past.read)))
    years[0, track] = (day[turn.later] - day[turn.earlier]) / YEAR
    confidence = gauges.evidence.portfolio.confidence

    def says(stretch: Stretch) -> Said:
        loss = past.fan.stretched(*stretch).loss(years)[:, 0]
        band = -gauges.scale.worsening * past.value_at(at_levels(loss, interval(confidence)))[:, track]
        chance = chance_below(-loss, -past.loss_at(past.limit[past.read]))[track]
        return Said(band, chance).as_read(gauges.error[turn.later], confidence)

    return says
