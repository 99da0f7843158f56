"""Plots: one module for each, whose `draw` returns a matplotlib figure. Importing them does not load matplotlib."""

from iqa_cli.reports.plots.figure import COLOURS, DASHES, MARKERS, grid, legend, log_scale, plot_format, render, styled

__all__ = ["COLOURS", "DASHES", "MARKERS", "grid", "legend", "log_scale", "plot_format", "render", "styled"]
