"""Forecasts of recorded conditions: grades, ratings and indices.

Every scale is taken as damage, from 0 at its best to 1 at its worst. Times are calendar years.
"""
