"""The statistics of a summary, on plain arrays."""
