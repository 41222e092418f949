"""What runs on a worker: one solve, from the instance to its record."""
