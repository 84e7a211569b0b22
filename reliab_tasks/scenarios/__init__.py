"""What would change if a key of the config did, or if a load were added."""
