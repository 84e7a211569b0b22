"""The code's check of each element: its utilization, and why that may disagree with β."""
