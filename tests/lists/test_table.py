import csv
import io
import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from iqa_cli.errors import InputError
from iqa_cli.lists.table import read_table
from iqa_cli.pairing.pair_list import read_pairs

CLEAN = "reference,test,score\nré.png,a b.png,4.5\nr.png,c.png,-1.125\n"
SAVED = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16-le": CLEAN.encode("utf-16-le"),
    "utf-16-be": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed": CLEAN.replace("é", "e\u0301"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final line end": CLEAN.rstrip(),
    "semicolons": CLEAN.replace(",", ";").replace("4.5", "4,5").replace("1.125", "1,125"),
    "quoted decimal commas": CLEAN.replace("4.5", '"4,5"').replace("-1.125", ' "-1,125" '),
    "separator line": "sep=|\n" + CLEAN.replace(",", "|"),
    "letter case": CLEAN.replace("reference,test", "Reference,TEST"),
    "padding": CLEAN.replace(",", "\u00a0 , "),
    "title": "Test\nExported; today, by hand\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n , ,\n"),
    "spare separators": CLEAN.replace("5\n", "5,,\n"),
    "other columns twice": CLEAN.replace("score", "score,note,note"),
    "joined": CLEAN.replace("4.5\n", "4.5\n\ufeffreference,test,score\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
}


def save(content, path="list.csv"):
    Path(path).write_bytes(content if isinstance(content, bytes) else content.encode("utf-8", "surrogateescape"))
    return str(path)


def numbers(*cells):
    table = read_table(save("name;score\n" + "".join(f"a;{cell}\n" for cell in cells)), ["score"])
    return [record.number("score") for record in table.records]


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_table(files, way):
    table = read_table(save(SAVED[way]), ["reference", "test"])
    rows = [(record.text("reference"), record.text("test"), record.number("score")) for record in table.records]
    assert rows == [("ré.png", "a b.png", 4.5), ("r.png", "c.png", -1.125)]
    assert bool(table.messages) == (way == "windows-1252")


def test_columns_and_lines(files):
    table = read_table(save('Title\n\nTest, PSNR_rgb ,\n"two\nlines",1\n\nshort\n'), ["test", "psnr_rgb"])
    assert table.columns == ["Test", "PSNR_rgb"]
    assert ("psnr_RGB" in table, "ssim" in table) == (True, False)
    assert [(record.line, record.number("psnr_rgb")) for record in table.records] == [(4, 1), (7, None)]
    with pytest.raises(InputError, match="line 3: no column named ssim"):
        table.records[0].text("ssim")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["inf", "-Infinity", "", "1e-3", "−2", ".5", "４.５"], [math.inf, -math.inf, None, 0.001, -2, 0.5, 4.5]),
        (["1.234", "7"], [1.234, 7]),
        (["0,123"], [0.123]),
        (["1234,567", "1,5E+2"], [1234.567, 150]),
        (["1,234", "4,5"], [1.234, 4.5]),
    ],
)
def test_numbers(files, cells, values):
    assert numbers(*cells) == values


@pytest.mark.parametrize("cells", [["1,234"], ["1,234", "4.5"], ["1.234", "4,5"], ["1,234", "4,5", "4.5"]])
def test_a_mark_that_may_separate_thousands_is_refused(files, cells):
    with pytest.raises(InputError, match=r"line 2, column score: .* could be 1\.234 or 1234"):
        numbers(*cells)


@pytest.mark.parametrize("cell", ["nan", "n/a", "#DIV/0!", "1_000", "1,234.5", "10²", "50%", "ınf"])
def test_other_text_is_not_a_number(files, cell):
    with pytest.raises(InputError, match=r"line 3, column score: .* is not a number"):
        numbers("1", cell)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("reference,test\n", "nothing to compare"),
        ("a.png,b.png\n", "line 1: no column named reference or test"),
        ("Title\nreference;result\n", "line 2: no column named test"),
        ("reference,test,Test\na,b,c\n", "line 1: 2 columns are named test"),
        ("reference,test\na,b\na,b,c.png\n", "line 3: 3 cells, but the header has 2"),
        ("reference,test,score,note\na,b,4,5,\n", "line 2: 5 cells"),
        ('reference,test\na,"b\nc,d\n', "line 2: a quote is never closed"),
        pytest.param('reference,test\na,"b\n' + "c,d\n" * 40_000, "line 2: a cell has no end", id="long open quote"),
        (b"PK\x03\x04\x14\x00", "workbook.*save it as CSV"),
        (CLEAN.encode("utf-16")[:-1], "UTF-16 that is damaged"),
    ],
)
def test_refusals(files, content, cause):
    with pytest.raises(InputError, match=rf"^list\.csv.*{cause}"):
        read_pairs(save(content))


@pytest.mark.parametrize("path", ["typo.csv", "."])
def test_a_list_that_cannot_be_opened(files, path):
    with pytest.raises(InputError, match="cannot read the list"):
        read_pairs(path)


@given(
    rows=st.lists(st.tuples(st.text('aé字,;\t"\n '), st.floats(allow_nan=False))),
    separator=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_what_csv_writes_is_read_back(tmp_path_factory, rows, separator, encoding):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([("name", "score"), *rows])
    path = save(text.getvalue().encode(encoding), tmp_path_factory.mktemp("list") / "list.csv")
    records = read_table(path, ["name", "score"]).records
    assert [(record.text("name"), record.number("score")) for record in records] == [(a.strip(), b) for a, b in rows]
