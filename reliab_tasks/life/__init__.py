"""Forecasts: a folder for each thing that is forecast, and one back-test and one calibration for all."""
