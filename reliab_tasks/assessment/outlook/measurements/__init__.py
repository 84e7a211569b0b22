"""Conditions that are measured, such as a crack's width, through time."""
