from xml.etree import ElementTree

import matplotlib
import pytest

from iqa_cli.errors import InputError
from iqa_cli.reports.plots import grid, legend, log_scale, plot_format, render, styled

NAMES = ["_first", r"$\broken{$ & <b>", "写真 📷", "bell\a caf\udce9"]


@styled()
def drawing():
    figure, panels = grid(5)
    legend(figure, {name: panels[0].plot([0.1, 1, 10], [1, 2, index])[0] for index, name in enumerate(NAMES)})
    log_scale(panels[0])
    panels[1].set_title("$5 or $6")
    return figure


def test_text_stays_text():
    texts = {element.text for element in ElementTree.fromstring(render(drawing(), "svg")).iter()}
    assert {*NAMES[:3], "bell\ufffd caf\ufffd", "$5 or $6", "0.1", "10"} <= texts


@pytest.mark.parametrize(("format", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_bytes_depend_on_neither_the_time_nor_the_users_settings(format, start, monkeypatch):
    first = render(drawing(), format)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9}):
        assert render(drawing(), format) == first
    assert first.startswith(start)


def test_other_formats_are_refused():
    with pytest.raises(InputError, match=r"plot\.gif: .* \.png, \.svg or \.pdf"):
        plot_format("plot.gif")
