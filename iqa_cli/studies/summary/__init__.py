"""`iqa summary`: saved rows in; groups, their means and which of them leads out.

It works on whole columns at a time, so that a million rows take seconds. `study.py` ties the parts together.
"""
