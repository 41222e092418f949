"""The record of an experiment: Parquet files, and a journal while it runs."""
