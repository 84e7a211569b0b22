"""A quantity that is read again and again, as a distribution over paths of wear.

Everything here is a loss: the departure from the design value in the direction that harms, in units of the typical loss
in 50 years. Lifelong paths (`grid`) take their scale from that unit. Recent ones (`shapes`) take it from the readings.
"""
