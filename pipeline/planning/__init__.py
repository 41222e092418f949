"""From settings to the solves that are to be done."""
