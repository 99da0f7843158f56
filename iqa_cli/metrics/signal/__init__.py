"""Filters, windows, pyramids and resizing that the metrics share."""
