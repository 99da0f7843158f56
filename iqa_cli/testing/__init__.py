"""Image checks for test suites."""

from iqa_cli.testing.assertions import assert_similar

__all__ = ["assert_similar"]
