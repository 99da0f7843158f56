"""Rows to verdicts: thresholds, baselines, and the earlier results that a baseline is read from."""
