"""The kinds of distortion. To add one, write a function with `@kind` in a module here, and import the module below."""

from iqa_cli.studies.sweep.kinds import codecs, degradations, quantizers
from iqa_cli.studies.sweep.kinds.registry import KINDS, Distorted, Kind

__all__ = ["KINDS", "Distorted", "Kind", "codecs", "degradations", "quantizers"]
