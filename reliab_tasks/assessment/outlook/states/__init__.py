"""An element's state at any date: its variables, works and loads then."""
