"""From the table of solves to comparisons and verdicts."""
