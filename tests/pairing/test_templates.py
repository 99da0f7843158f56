"""How a name is read, against regular expressions and brute force."""

import itertools
import re

from hypothesis import given, settings
from hypothesis import strategies as st

from iqa_cli.pairing.patterns.template import Template

NAMES = st.text("ab_/", min_size=1, max_size=9)
TEXTS = st.sampled_from(["{x}_{y}", "{x}_{y}_{z}", "a{x}{y}", "{x}/{y}_{z}", "{x}_{y}_{x}", "{x}/{x}{y}b", "{x}__{y}"])


def every_reading(text, name):
    fields = list(dict.fromkeys(re.findall(r"{(\w)}", text)))
    pieces = {name[start:end] for start, end in itertools.combinations(range(len(name) + 1), 2)}
    values = itertools.product([piece for piece in pieces if "/" not in piece], repeat=len(fields))
    readings = (dict(zip(fields, each, strict=True)) for each in values)
    return [reading for reading in readings if text.format(**reading) == name]


@settings(max_examples=150)
@given(TEXTS, st.lists(NAMES, min_size=3, max_size=3))
def test_readings_agree_with_brute_force(text, values):
    name = text.format(**{field: value[:3] for field, value in zip("xyz", values, strict=True)})
    template, expected = Template(text), every_reading(text, name)
    expected.sort(key=lambda reading: [-len(value) for value in reading.values()])
    assert template.read(name) == next(iter(expected), None)

    known = {"a", "b", "_", "a_"}
    first_of_each = {reading["y"]: reading for reading in reversed(expected) if reading["y"] in known}
    assert {reading["y"]: reading for reading in template.readings(name, {"y": known})} == first_of_each


def test_a_long_name_with_many_separators_is_read_or_refused_without_trying_every_split():
    name = "_".join("a" * 120)
    fields = "_".join(f"{{f{n}}}" for n in range(20))
    assert Template(fields + "x{last}").read(name) is None
    assert Template(fields).read(name)["f0"] == "_".join("a" * 101)
