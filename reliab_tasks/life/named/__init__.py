"""The published laws of k: the parabola, the line and the exponential."""
