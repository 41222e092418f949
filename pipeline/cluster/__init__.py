"""Running solves on Ray."""
