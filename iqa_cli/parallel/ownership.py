"""Whose process this is. A program that imports iqa keeps its own, and is never forked."""

is_the_command = False
"""Whether it was started as `iqa`, which sets this."""
