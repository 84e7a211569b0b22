"""What lies ahead of every condition, whether it is rated or measured."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import pandas as pd

from ....arrays import Floats
from ....columns.conditions import CONDITION_RECORDS, CONDITIONS
from ....columns.outlook import TRACKS
from ....columns.table import Table
from ...evidence import Evidence
from ..measurements.forecast import forecast_measurements
from .forecast import forecast_ratings


class FollowedCondition(Protocol):
    """One condition on the elements of one type."""

    @property
    def subject(self) -> tuple[str, str]:
        """The type, and the condition's name."""

    def table(self) -> pd.DataFrame:
        """Rows of CONDITIONS."""

    def records(self) -> pd.DataFrame:
        """Rows of CONDITION_RECORDS."""

    def tracks(self) -> pd.DataFrame:
        """Rows of TRACKS."""

    def facts(self) -> dict[str, Any]:
        """What the pages say of it."""

    def chances(self, years: Floats) -> Floats:
        """Of the threshold or worse so many years after the as-of date, (years, elements). NaN with no threshold."""


@dataclass(frozen=True)
class ConditionOutlook:
    table: pd.DataFrame  # CONDITIONS
    facts: list[dict[str, Any]]
    forecasts: list[FollowedCondition]

    def stored(self) -> Iterator[tuple[Table, pd.DataFrame]]:
        """The tracks are made a condition at a time, since together they would be most of a large run's memory."""
        yield CONDITIONS, self.table
        for condition in self.forecasts:
            yield CONDITION_RECORDS, condition.records()
            yield TRACKS, TRACKS.filled(condition.tracks())


def forecast_conditions(evidence: Evidence) -> ConditionOutlook:
    """The state and the forecast of each condition of each element."""
    forecasts: list[FollowedCondition] = [*forecast_ratings(evidence), *forecast_measurements(evidence)]
    table = CONDITIONS.joined([CONDITIONS.filled(condition.table()) for condition in forecasts])
    return ConditionOutlook(table, [condition.facts() for condition in forecasts], forecasts)
