"""Forecasts of what stays put and jumps: grades, ratings and indices; and, in `learned_jumps`, k under `learned`.

A condition's scale is taken as damage, from 0 at its best to 1 at its worst. Times are calendar years.
"""
