"""Colour labels, and converting pixels by them.

Whatever a file labels its colours with becomes a `ColourSpace`: an ICC profile in `icc.py`, code points in
`code_points.py`, and a gamma with chromaticities in `space.py`. `transforms.py` is the one place that converts.
"""
