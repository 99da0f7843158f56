"""Each reader on its owners' real score files, with empty files standing in for the images."""

import csv
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from openpyxl import Workbook
from scipy.io import savemat

from iqa_cli.errors import InputError
from iqa_cli.studies.validate.databases import read_database

LIVE_COUNTS = {"jp2k": 227, "jpeg": 233, "wn": 174, "gblur": 174, "fastfading": 174}


def listed(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def touch(folder, names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def read(folder):
    """The database as (reference, test, distortion) and scores, with paths relative to its folder."""
    ratings = read_database(str(folder)).ratings
    assert [rating.pair.problem for rating in ratings if rating.pair.problem] == []
    names = [
        (*(Path(path).relative_to(folder).as_posix() for path in (r.pair.reference, r.pair.test)), r.distortion)
        for r in ratings
    ]
    return names, [rating.opinion for rating in ratings]


@pytest.fixture
def live(shared, tmp_path):
    rows = listed(shared / "outside/live/scores_all.csv")
    touch(tmp_path, {row[side] for row in rows for side in ("reference", "test")})
    for name in ("dmos.mat", "dmos_realigned.mat"):
        shutil.copyfile(shared / "outside/live" / name, tmp_path / name)
    return rows


def write_live_names(folder, rows, form):
    known = {row["test"]: Path(row["reference"]).name for row in rows}
    names = {
        kind: [known.get(f"{kind}/img{n + 1}.bmp", "copy.bmp") for n in range(c)] for kind, c in LIVE_COUNTS.items()
    }
    if form == "mat":
        joined = [name for kind in names.values() for name in kind]
        savemat(folder / "refnames_all.mat", {"refnames_all": np.array([joined], dtype=object)})
        return
    for kind, references in names.items():
        lines = sorted(f"{name} img{n}.bmp 0.5\r\n" for n, name in enumerate(references, start=1))
        (folder / kind / "info.txt").write_text("".join(lines) + "\r\n", newline="")


@pytest.mark.parametrize("form", ["mat", "info"])
def test_live(live, tmp_path, form):
    write_live_names(tmp_path, live, form)
    names, scores = read(tmp_path)
    assert names == [(row["reference"], row["test"], row["distortion"]) for row in live]
    assert scores == pytest.approx([float(row["score"]) for row in live])
    assert len(scores) == 779


def test_live_without_the_realigned_scores_takes_the_first_ones(live, tmp_path):
    write_live_names(tmp_path, live, "mat")
    names, realigned = read(tmp_path)
    (tmp_path / "dmos_realigned.mat").unlink()
    first_names, first = read(tmp_path)
    assert first_names == names
    assert 0.9 < np.corrcoef(first, realigned)[0, 1] < 0.999


def test_live_without_names_says_what_is_missing(live, tmp_path):
    with pytest.raises(InputError, match=r"info\.txt: no such file"):
        read_database(str(tmp_path))


def test_tid2013(shared, tmp_path):
    rows = listed(shared / "outside/tid2013/mos_and_metrics.csv")
    shutil.copyfile(shared / "outside/tid2013/mos_with_names.txt", tmp_path / "mos_with_names.txt")
    references = {f"{n:02}": f"reference_images/I{n:02}.BMP" for n in range(1, 25)} | {"25": "reference_images/i25.bmp"}
    tests = [f"distorted_images/{row['name'].upper() if n % 7 else row['name'].lower()}" for n, row in enumerate(rows)]
    touch(tmp_path, [*references.values(), *tests, "mos.txt"])
    names, scores = read(tmp_path)
    assert names == [(references[r["name"][1:3]], test, r["name"][4:6]) for r, test in zip(rows, tests, strict=True)]
    assert scores == [float(row["mos"]) for row in rows]
    assert len(scores) == 3000


def test_csiq(shared, tmp_path):
    rows = listed(shared / "outside/csiq/scores.csv")
    shutil.copyfile(shared / "outside/csiq/csiq.beta.xlsx", tmp_path / "csiq.DMOS.xlsx")
    expected = {}
    for row in rows:
        _, top, kind, name = row["dis_img_path"].split("/")
        expected[row["ref_img_path"].removeprefix("CSIQ/"), f"{top}/{kind.lower()}/{name}"] = float(row["score"])
    touch(tmp_path, {path for pair in expected for path in pair})
    names, scores = read(tmp_path)
    assert {name[:2]: score for name, score in zip(names, scores, strict=True)} == pytest.approx(expected, abs=1e-5)
    kinds = dict.fromkeys(["AWGN", "BLUR", "JPEG", "jpeg2000", "fnoise"], 150) | {"contrast": 116}
    assert Counter(kind for *_, kind in names) == kinds


def test_ivc(shared, tmp_path):
    rows = listed(shared / "outside/ivc/scores.csv")
    shutil.copyfile(shared / "outside/ivc/MOS.txt", tmp_path / "MOS.txt")
    expected = [(*(f"color/{Path(r[side]).stem}.bmp" for side in ("reference", "test")), r["distortion"]) for r in rows]
    touch(tmp_path, {path for row in expected for path in row[:2]} | {"color/._avion_jpeg_r1.bmp", "color/Thumbs.db"})
    assert read(tmp_path) == (expected, [float(row["score"]) for row in rows])


def test_ivc_with_an_image_missing_is_refused_since_every_later_score_would_shift(tmp_path):
    touch(tmp_path, ["color/a.bmp", "color/a_jpeg_r1.bmp", "color/a_jpeg_r3.bmp"])
    (tmp_path / "MOS.txt").write_text("MOS\n4\n3\n2\n")
    with pytest.raises(InputError, match="3 scores for the 2 distorted images"):
        read_database(str(tmp_path))


def test_kadid_in_the_folder_that_its_archive_unpacks_to(tmp_path):
    touch(tmp_path / "kadid10k/images", ["I01.png", "I01_01_01.png", "I81.png", "I81_25_05.png"])
    (tmp_path / "kadid10k/dmos.csv").write_text(
        "dist_img,ref_img,dmos,var\nI01_01_01.png,I01.png,4.57,0.496\nI81_25_05.png,I81.png,1.5,0.3\n"
    )
    names, scores = read(tmp_path)
    assert names[1] == ("kadid10k/images/I81.png", "kadid10k/images/I81_25_05.png", "25")
    assert scores == [4.57, 1.5]


def test_tid2008_with_an_image_missing_keeps_the_other_pairs(tmp_path):
    touch(tmp_path, ["reference_images/I01.BMP", "distorted_images/I01_17_4.bmp"])
    (tmp_path / "mos_with_names.txt").write_bytes(b"5.9706 i01_01_1.bmp\r\n3.25 i01_17_4.bmp\r\n\r\n")
    missing, present = read_database(str(tmp_path)).ratings
    assert "i01_01_1.bmp: no such file" in str(missing.pair.problem)
    assert (present.pair.problem, present.opinion, present.distortion) == (None, 3.25, "17")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("mos_with_names.txt", "5.1 i01_01_1.bmp\n5.2\n", "line 2: expected a score and a name"),
        ("mos_with_names.txt", "NaN i01_01_1.bmp\n", "line 1: 'NaN' is not a score"),
        ("mos_with_names.txt", "", "has no scores"),
        ("dmos.mat", "not MATLAB's", "cannot be read as a MATLAB file"),
        ("csiq.DMOS.xlsx", "not Excel's", "cannot be read as a workbook"),
        ("dmos.csv", "dist_img,ref_img,dmos\na.png,b.png,\n", "line 2, column dmos"),
        ("scores.csv", "", "no database recognised.*scores.csv"),
        ("notes.txt", "", "no database recognised.*KADID-10k"),
    ],
)
def test_a_damaged_or_unknown_folder_is_refused(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=message):
        read_database(str(tmp_path))


def test_another_release_of_live_is_refused(tmp_path):
    savemat(tmp_path / "dmos.mat", {"dmos": np.ones(460), "orgs": np.zeros(460)})
    with pytest.raises(InputError, match="460 values, not the 982"):
        read_database(str(tmp_path))


def test_a_workbook_without_the_header_is_refused(tmp_path):
    workbook = Workbook()
    workbook.active.title = "all_by_image"
    workbook.save(tmp_path / "csiq.xlsx")
    with pytest.raises(InputError, match="no header"):
        read_database(str(tmp_path))


def test_a_folder_of_several_databases_is_refused(tmp_path):
    touch(tmp_path, ["live/dmos.mat", "tid/mos_with_names.txt"])
    with pytest.raises(InputError, match="several databases"):
        read_database(str(tmp_path))
