"""Sweeps: distort images at a series of levels, and score each."""
