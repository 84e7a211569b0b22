"""An element's calculation, set as mathematics with its own numbers, so that it can be checked on a calculator."""
