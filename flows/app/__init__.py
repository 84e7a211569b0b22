"""The local page of `reliab app`. What its fields mean is in reliab_tasks/editing."""
