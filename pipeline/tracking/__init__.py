"""MLflow's view of the results, which can always be rebuilt from the Parquet."""
