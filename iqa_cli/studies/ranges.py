"""Lists of numbers and ranges, as `--levels` and `--jnd` take them."""

import re
from decimal import Decimal

from iqa_cli.errors import InputError

MOST_VALUES = 5000

_NUMBER = r"\s*([0-9]{1,12}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})\s*"
_RANGE = re.compile(f"{_NUMBER}(?:-{_NUMBER}(?::{_NUMBER})?)?")


def parse_numbers(text: str, flag: str, default_step: str = "1") -> list[Decimal]:
    """The values of numbers and `FROM-TO:STEP` ranges, each once. They are decimal, so they print as typed.

    >>> [str(number) for number in parse_numbers("8,0.1-0.3:0.1,90-50:20", "--levels")]
    ['8', '0.1', '0.2', '0.3', '90', '70', '50']
    """
    parts = text.strip(", ").split(",")
    return list(dict.fromkeys(number for part in parts for number in _expand(part, flag, default_step)))


def _expand(text: str, flag: str, default_step: str) -> list[Decimal]:
    found = _RANGE.fullmatch(text)
    if not found:
        remedy = "write numbers and ranges, such as 2,4,8 or 1-20 or 0-6:0.2"
        raise InputError(f"cannot read {text!r}", remedy, subject=flag)
    first = Decimal(found[1])
    last = Decimal(found[2] or first)
    step = Decimal(found[3] or default_step)
    span = abs(last - first)
    if step == 0 or span / step >= MOST_VALUES:
        raise InputError(f"{text.strip()} is more than {MOST_VALUES:,} values", "give a larger step", subject=flag)
    if 0 < span < step:
        cause = f"{text.strip()} is shorter than its step of {step}"
        raise InputError(cause, "give one, as in 0.1-0.9:0.2", subject=flag)
    return [first + index * step.copy_sign(last - first) for index in range(int(span // step) + 1)]
