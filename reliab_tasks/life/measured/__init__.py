"""A variable through time, as a distribution over paths of wear.

Everything here is a loss: the departure from the design mean in the direction that harms, in units of the variable's
typical loss in 50 years.
"""
