"""Experiments: config → settings → plan → solves on Ray → Parquet → report and MLflow."""
