"""Groups in which a metric runs against its own overall direction, and the labels of bare numbers."""

import re

import pytest

AGAINST = "runs against its own overall direction"


@pytest.fixture(params=[1, -1], ids=["rising", "falling"])
def study(request, tmp_path):
    """`odd` follows people but for contrast, which it gets exactly backwards. `steady` swaps two in each group."""
    lines = ["distortion,score,steady,odd"]
    for start, kind in ((0, "blur"), (10, "contrast"), (20, "noise")):
        for n, steady in enumerate([1, 0, 2, 3, 4, 5]):
            odd = start + (5 - n if kind == "contrast" else n)
            lines.append(f"{kind},{start + n},{start + steady},{request.param * odd}")
    (tmp_path / "s.csv").write_text("\n".join(lines))
    return "validate", "s.csv", "--columns"


def test_a_reversed_group_says_so_and_is_not_the_best(iqa, study, tmp_path):
    result = iqa(*study, "steady,odd", "-f", "csv", "-o", "t.txt", "-o", "t.md", "-o", "t.tex")
    rows = {(row["metric"], row["group"]): row for row in result.rows}
    assert {key: row["note"] for key, row in rows.items() if row["note"]} == {("odd", "contrast"): AGAINST}
    assert [rows[metric, "contrast"]["verdict"] for metric in ("steady", "odd")] == ["best", "worse"]
    assert (rows["odd", "contrast"]["srocc"], rows["odd", "blur"]["verdict"]) == ("1", "best")
    assert f"odd {AGAINST} in: contrast." in result.err

    table, markdown, latex = ((tmp_path / name).read_text("utf-8") for name in ("t.txt", "t.md", "t.tex"))
    assert re.search(r"steady +0.9429 +0.9429\* +0.9429\nodd +1.0000\* +-1.0000 +1.0000\*", table)
    assert "| -1.0000 |" in markdown and "& $-$1.0000 &" in latex
    assert all("negative: against the metric's overall direction" in text for text in (table, markdown, latex))


def test_a_group_that_every_metric_reverses_has_no_best(iqa, tmp_path):
    rows = "blur,1,1,1\nblur,2,2,2\nblur,3,3,3\ncontrast,4,6,6\ncontrast,5,5,4\ncontrast,6,4,5\n"
    (tmp_path / "s.csv").write_text("distortion,score,odd,other\n" + rows)
    result = iqa("validate", "s.csv", "--columns", "odd,other", "-f", "csv", "-o", "t.txt")
    assert [row["verdict"] for row in result.rows if row["group"] == "contrast"] == ["worse", "worse"]
    assert re.findall(r" -\d\.\d+\*?", (tmp_path / "t.txt").read_text("utf-8")) == [" -0.5000", " -1.0000"]


def test_plain_labels_its_lines_on_standard_error(iqa, study):
    plain, csv = (iqa(*study, "steady,odd", "-f", format) for format in ("plain", "csv"))
    columns = "srocc", "krocc", "plcc", "rmse", "pearson"
    assert plain.out.splitlines() == ["\t".join(row[name] for name in columns) for row in csv.rows]
    labels = plain.err.splitlines()
    assert labels[:2] == [f"columns: {', '.join(columns)}", "line 1: steady, all"]
    assert labels[7:9] == [f"line 7: odd, contrast ({AGAINST})", "line 8: odd, noise"]
