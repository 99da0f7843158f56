"""The means to declare an option. The options themselves are in `settings/options.py`."""

from iqa_cli.declaring.fields import Option, build, option, options_of, recorded
from iqa_cli.declaring.value_types import FilePath, Number, OneOf, Switch, ValueType, WholeNumber

__all__ = [
    "FilePath",
    "Number",
    "OneOf",
    "Option",
    "Switch",
    "ValueType",
    "WholeNumber",
    "build",
    "option",
    "options_of",
    "recorded",
]
