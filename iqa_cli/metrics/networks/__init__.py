"""The convolutional networks of `lpips` and `dists`, run as NumPy matrix products on a few rows at a time.

Features are float32 arrays of rows × columns × channels. `comparing.py` is the way in.
"""
