"""The statistics of a study: arrays in, numbers out."""
