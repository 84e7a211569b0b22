"""Ranks the choices of a draft. A merit only orders them: a close call is asked about."""

from collections.abc import Mapping


def weighed(signs: Mapping[str, float], weights: Mapping[str, float]) -> float:
    """The sum of the weights, each as many times as its sign is seen."""
    return sum(weights[sign] * times for sign, times in signs.items())
