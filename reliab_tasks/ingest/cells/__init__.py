"""A cell to a number, date, unit, size, sum of money or finding: one parser of each."""
