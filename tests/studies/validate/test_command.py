import io
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageFilter
from scipy import stats

HEADER = "metric,jnd,group,n,srocc,krocc,plcc,rmse,pearson,srocc_low,srocc_high,verdict,infinite,undefined,errors,note"
PSNR = "-m", "psnr", "-c", "rgb"


def as_jpeg(image, level):
    file = io.BytesIO()
    image.save(file, "JPEG", quality=90 - 20 * level)
    return Image.open(file)


DISTORTIONS = {"jpeg": as_jpeg, "blur": lambda image, level: image.filter(ImageFilter.GaussianBlur(level / 2))}


@pytest.fixture
def ratings(tmp_path, photo):
    """24 pairs of 3 references, in data/list.csv with made-up scores. Gives each pair's PSNR, score and distortion."""
    folder, random, lines, truth = tmp_path / "data", np.random.default_rng(0), [], []
    folder.mkdir()
    for number in range(3):
        reference = Image.fromarray(photo[40:120, 80 * number : 80 * number + 80])
        reference.save(folder / f"{number}.png")
        for kind, distort in DISTORTIONS.items():
            for level in range(1, 5):
                test, score = distort(reference, level), round(6 - level + random.normal(0, 0.4), 2)
                test.save(folder / f"{number}_{kind}_{level}.png")
                lines.append(f"{number}.png,{number}_{kind}_{level}.png,{score},{kind}\n")
                mse = np.mean((np.asarray(reference, float) - np.asarray(test)) ** 2)
                truth.append((10 * np.log10(255**2 / mse), score, kind))
    (folder / "list.csv").write_text("reference,test,score,distortion\n" + "".join(lines))
    return truth


def append(path, text):
    path.write_text(path.read_text() + text)


def whole(result):
    return {(row["metric"], row["jnd"]): row for row in result.rows if row["group"] == "all"}


def numbers(row, *names):
    return [float(row[name]) for name in names]


def texts_of(svg):
    return {element.text for element in ElementTree.parse(svg).iterfind(".//{*}text")}


def test_a_list_gives_a_row_for_the_whole_and_for_each_distortion(iqa, ratings):
    result = iqa("validate", "data/list.csv", *PSNR, "-f", "csv")
    assert result.code == 0 and result.out.splitlines()[0] == HEADER
    assert [(row["metric"], row["jnd"], row["group"], row["n"]) for row in result.rows] == [
        ("psnr_rgb", "0", "all", "24"),
        ("psnr_rgb", "0", "blur", "12"),
        ("psnr_rgb", "0", "jpeg", "12"),
    ]
    for row in result.rows:
        x, y = np.array([pair[:2] for pair in ratings if row["group"] in ("all", pair[2])]).T
        expected = [measure(x, y).statistic for measure in (stats.spearmanr, stats.kendalltau, stats.pearsonr)]
        assert numbers(row, "srocc", "krocc", "pearson") == pytest.approx(expected)
        assert float(row["rmse"]) == pytest.approx(y.std() * np.sqrt(1 - float(row["plcc"]) ** 2))
    assert "resample by reference image, of which there are 3: too few" in result.err


def test_the_table_ranks_the_metrics_and_fits_the_terminal(iqa, ratings, tmp_path):
    result = iqa("validate", "data/list.csv", "-o", "out.json", "-o", "out.md", "-o", "out.tex")
    saved = json.loads((tmp_path / "out.json").read_text())
    ranked = sorted((row for row in saved["rows"] if row["group"] == "all"), key=lambda row: -round(row["srocc"], 9))
    assert [line.split()[0] for line in result.out.splitlines()[4:16]] == [row["metric"] for row in ranked]
    assert max(map(len, result.out.splitlines())) <= 80
    assert saved["bootstrap"] == {"by": "reference", "resamples": 2000, "confidence": 0.95, "seed": 0}
    assert f"{ranked[0]['srocc']:.4f}" in (tmp_path / "out.md").read_text()
    assert r"psnr\_rgb" in (tmp_path / "out.tex").read_text()


def test_only_the_seed_changes_the_intervals(iqa, tmp_path):
    x, noise = np.random.default_rng(0).normal(size=(2, 40))
    (tmp_path / "s.csv").write_text("score,m\n" + "".join(f"{a},{b}\n" for a, b in zip(x, x + noise, strict=True)))
    first, again, other = (iqa("validate", "s.csv", "--columns", "m", "-f", "csv", "--seed", n) for n in (0, 0, 1))
    assert first.out == again.out and "by row, since there is no reference column" in first.err
    assert {name for name in HEADER.split(",") if first.rows[0][name] != other.rows[0][name]} == {
        "srocc_low",
        "srocc_high",
    }


def test_infinite_undefined_and_unreadable_pairs_are_counted(iqa, ratings, tmp_path):
    for name, level in (("flat", 100), ("flatter", 110)):
        Image.new("L", (80, 80), level).save(tmp_path / f"data/{name}.png")
    append(tmp_path / "data/list.csv", "0.png,0.png,5,blur\nflat.png,flatter.png,4,blur\n0.png,gone.png,3,jpeg\n")
    result = iqa("validate", "data/list.csv", "-m", "psnr,vifp", "-c", "gray", "-f", "csv", "--plot", "p.svg")
    counts = {name: numbers(row, "n", "infinite", "undefined", "errors") for (name, _), row in whole(result).items()}
    assert counts == {"psnr_gray": [25, 1, 0, 1], "vifp_gray": [25, 0, 1, 1]}
    assert result.code == 2
    for words in ("gone.png: no such file", "1 infinite of 26", "1 undefined of 26", "is flat", "1 of 27 pairs"):
        assert words in result.err
    assert {"psnr_gray", "vifp_gray", "blur", "fitted curve"} <= texts_of(tmp_path / "p.svg")


def test_a_jnd_range_equals_separate_runs_and_names_the_best(iqa, ratings, tmp_path):
    result = iqa(
        "validate", "data/list.csv", *PSNR, "--jnd", "2.4-3:0.2", "-f", "csv", "-o", "r.json", "--plot", "p.svg"
    )
    rows = whole(result)
    assert [jnd for _, jnd in rows] == ["2.4", "2.6", "2.8", "3"]
    alone, unmasked = (iqa("validate", "data/list.csv", *PSNR, "--jnd", jnd, "-f", "csv", "-j", 1) for jnd in (2.8, 0))
    assert alone.rows == [row for row in result.rows if row["jnd"] == "2.8"]
    best = max(rows.values(), key=lambda row: float(row["pearson"]))
    gain = float(best["pearson"]) - float(unmasked.rows[0]["pearson"])
    assert (
        gain and f"{best['jnd']} by Pearson ({float(best['pearson']):.4f}, a gain of {gain:.4f} over 0)" in result.err
    )
    assert json.loads((tmp_path / "r.json").read_text())["best_jnd"][1]["gain"] == pytest.approx(gain, abs=1e-8)
    assert {"all pairs", "random halves of the references"} <= texts_of(tmp_path / "p.svg")


def test_a_jnd_that_forgives_everything_leaves_the_other_values_standing(iqa, ratings):
    result = iqa("validate", "data/list.csv", *PSNR, "--jnd", "0,300", "--plot", "p.png")
    assert result.code == 0
    assert "the best JND is 0 by SROCC" in result.out and "24 infinite of 24" in " ".join(result.out.split())


def test_a_database_folder_gives_what_its_list_gives(iqa, ratings, tmp_path):
    listed = iqa("validate", "data/list.csv", *PSNR, "-f", "csv")
    (tmp_path / "data").rename(tmp_path / "images")
    lines = [line.split(",") for line in (tmp_path / "images/list.csv").read_text().splitlines()[1:]]
    scores = "dist_img,ref_img,dmos,var\n" + "".join(f"{test},{ref},{score},0\n" for ref, test, score, _ in lines)
    (tmp_path / "dmos.csv").write_text(scores)
    assert iqa("validate", ".", *PSNR, "-f", "csv").rows == listed.rows[:1]
    assert "would be overwritten" in iqa("validate", ".", "-o", "dmos.csv").err
    assert (tmp_path / "dmos.csv").read_text() == scores


def test_a_list_from_a_spreadsheet_gives_the_same(iqa, ratings, tmp_path):
    text = (tmp_path / "data/list.csv").read_text().replace(",", ";").replace(".", ",").replace(",png", ".png")
    (tmp_path / "data/sheet.csv").write_text("My study\n\n" + text.replace("score", " MOS "), encoding="utf-16")
    sheet = iqa("validate", "data/sheet.csv", "--score", "mos", *PSNR, "-f", "csv")
    assert sheet.rows and sheet.out == iqa("validate", "data/list.csv", *PSNR, "-f", "csv").out


def test_computed_scores_with_gaps_and_awkward_names(iqa, tmp_path):
    cells = [1, 2, 4, 8, 16, 32, 64, "", "NaN", "NA", "inf", 99999, 1.7976931348623157e308]
    rows = "".join(f"{n},{cell},r{n % 6},=1+1\n" for n, cell in enumerate(cells))
    (tmp_path / "s.csv").write_text("MOS,$My<metric>$,reference,distortion\n" + rows)
    command = "validate", "s.csv", "--score", "mos", "--columns", "$my<metric>$", "-f", "csv"
    result = iqa(*command, "--infinite", 99999, "--plot", "p.svg")
    assert [(row["metric"], row["group"]) for row in result.rows] == [("$My<metric>$", g) for g in ("all", "'=1+1")]
    assert numbers(result.rows[0], "n", "infinite", "undefined", "srocc") == [7, 3, 3, 1]
    assert "by reference image, of which there are 6." in result.err
    assert "$My<metric>$" in texts_of(tmp_path / "p.svg")
    assert "add --infinite 99999" in iqa(*command).err


def test_spellings_of_a_distortion_that_look_alike_are_one_group(iqa, tmp_path):
    rows = "White noise,1,2\nwhite\u00a0noise,2,1\nWHITE  NOISE,3,5\nmean,4,4\nmean,5,6\n"
    (tmp_path / "s.csv").write_text("distortion,score,m\n" + rows, encoding="utf-8")
    result = iqa("validate", "s.csv", "--columns", "m", "-f", "csv")
    assert [(row["group"], row["n"]) for row in result.rows] == [("all", "5"), ("mean", "2"), ("White noise", "3")]


def test_a_cluster_gives_the_same_rows_with_a_plugin(iqa, ratings, tmp_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "mine.py").write_text(
        "from iqa_cli import metric\n\n@metric(better='lower')\ndef spread_of_errors(x, y):\n    return (x - y).std()\n"
    )
    command = "validate", "data/list.csv", "--plugin", "mine.py", "-m", "spread_of_errors", "--jnd", "0,2", "-f", "csv"
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        remote = iqa(*command, "--scheduler", cluster.scheduler_address)
    assert remote.code == 0 and remote.out == iqa(*command).out


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("reference,test,score\n", [], "nothing to validate"),
        ("reference,test,score\na.png,b.png,1\n", [], "no pair could be scored"),
        ("reference,test,score\na.png,b.png,good\n", [], "line 2, column score: 'good' is not a number"),
        ("reference,test,score\na.png,b.png,\n", [], "line 2, column score: the cell is empty"),
        ("reference,test,score\n,b.png,1\n", [], "line 2, column reference: the cell is empty"),
        ("reference,test,score,distortion\na.png,b.png,1,all\n", [], "name of the whole set"),
        ("mos,m\n1,2\n", [], "--columns"),
        ("score,m\n1,2\n", ["--columns", "n"], "no column named n"),
        ("name,score,m\na,1,2\nb,2,3\nTotal,3,5\n", ["--columns", "m"], "line 4: the row 'Total' seems to sum up"),
        ("score,m\n1,2\n2,3\n", ["--columns", "m"], "no metric has a correlation"),
        ("score,m\n1,2\n", ["--columns", "m", "-m", "ssim"], "-m has no effect with --columns"),
        ("score,m\n1,2\n", ["--columns", "m", "--jnd", "2"], "--jnd has no effect with --columns"),
        ("score,m\n1,2\n", ["--columns", "m", "-o", "s.csv"], "would be overwritten"),
        ("score,m\n1,2\n", ["--infinite", "9"], "--infinite has no effect without --columns"),
    ],
)
def test_bad_input_gets_a_message(iqa, tmp_path, content, flags, message):
    (tmp_path / "s.csv").write_text(content)
    result = iqa("validate", "s.csv", *flags)
    assert result.code == 2 and message in result.err.splitlines()[-1]


def test_the_published_agreement_of_fsimc_with_tid2013(iqa, shared):
    source = shared / "outside/tid2013/mos_and_metrics.csv"
    result = iqa("validate", source, "--score", "mos", "--columns", "FSIMc,PSNR", "--infinite", 100000, "-f", "csv")
    fsimc, psnr = result.rows
    assert numbers(fsimc, "srocc", "krocc", "plcc", "rmse") == pytest.approx([0.8510, 0.6669, 0.8769, 0.5959], abs=5e-5)
    assert (psnr["n"], psnr["infinite"], psnr["verdict"]) == ("2889", "111", "worse")


def test_agreement_with_ivc(iqa, shared):
    result = iqa("validate", shared / "outside/ivc/scores.csv", "-m", "psnr,ssim_ds,gmsd", "-c", "gray", "-f", "csv")
    assert [float(row["srocc"]) for row in whole(result).values()] == pytest.approx([0.6884, 0.9018, 0.9146], abs=5e-5)


def test_jnd_masking_on_ivc(iqa, shared):
    source = shared / "outside/ivc/scores_120.csv"
    result = iqa("validate", source, "-m", "ssim", "-c", "l", "--jnd", "0,2.8-3.2:0.2,6", "-f", "csv")
    pearson = {jnd: float(row["pearson"]) for (_, jnd), row in whole(result).items()}
    assert [pearson[jnd] for jnd in ("0", "2.8", "6")] == pytest.approx([0.749, 0.759, 0.727], abs=5e-4)
    assert "3 by Pearson" in result.err
