"""Published studies and benchmarks."""
