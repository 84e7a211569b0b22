"""Stage 3. Each element through time: β today, years left, and the back-test."""

from .failure_by_year import Paths, stations
from .look_ahead import Outlook, look_ahead
from .prospects import Prospect, Repaired
from .required_life import required_lives
from .widening import widening

__all__ = ["Outlook", "Paths", "Prospect", "Repaired", "look_ahead", "required_lives", "stations", "widening"]
