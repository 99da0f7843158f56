from xml.etree import ElementTree

import pytest
from junitparser import Error, Failure, JUnitXml, Skipped

CHECK = "compare", "ref", "new", "-m", "psnr", "-c", "rgb", "-o", "junit.xml"


@pytest.fixture
def folders(save, photo, spotted, tmp_path):
    for name in ("same.png", "changed.png", "gone.png", "broken.png"):
        save(f"ref/{name}", photo)
    for name, pixels in {"same.png": photo, "changed.png": spotted, "added.png": photo}.items():
        save(f"new/{name}", pixels)
    (tmp_path / "new/broken.png").write_text("no image")


def read(tmp_path):
    (suite,) = JUnitXml.fromfile(str(tmp_path / "junit.xml"))
    declared = suite.tests, suite.failures, suite.errors, suite.skipped
    suite.update_statistics()
    assert declared == (suite.tests, suite.failures, suite.errors, suite.skipped)
    return {case.name: case for case in suite}


def test_each_pair_is_a_case_with_its_outcome(iqa, folders, tmp_path):
    assert iqa(*CHECK, "--min", "psnr=50", "--failed-only").code == 2
    cases = read(tmp_path)
    assert {name: [type(result) for result in case.result] for name, case in cases.items()} == {
        "added.png": [Failure],
        "broken.png": [Error],
        "changed.png": [Failure],
        "gone.png": [Failure],
        "same.png": [],
    }
    assert "is below the minimum 50" in cases["changed.png"].result[0].message
    assert "psnr_rgb: inf" in cases["same.png"].system_out


def test_the_cases_have_times_that_add_up_to_the_suites(iqa, many, calls, tmp_path):
    many(2)
    flags = "--plugin", "plugin.py", "-m", "counted:seconds=0.01", "--max", "counted=0", "-o", "junit.xml"
    iqa("compare", "ref", "out", *flags)
    root = ElementTree.parse(tmp_path / "junit.xml").getroot()
    times = [float(case.get("time")) for case in root.iter("testcase")]
    assert len(times) == 2 and all(times)
    assert float(root.get("time")) == float(root[0].get("time")) == pytest.approx(sum(times), abs=0.002)


def test_forgiven_files_are_skipped(iqa, folders, tmp_path):
    iqa(*CHECK, "--min", "psnr=50", "--allow-new")
    cases = read(tmp_path)
    assert isinstance(cases["added.png"].result[0], Skipped) and isinstance(cases["gone.png"].result[0], Failure)


def test_a_baseline_is_a_check_and_nothing_is_not(iqa, save, photo, spotted, tmp_path):
    save("ref/a.png", photo), save("new/a.png", photo)
    assert iqa(*CHECK).code == 2 and not (tmp_path / "junit.xml").exists()
    iqa(*CHECK[:-1], "before.csv")
    save("new/a.png", spotted)
    assert iqa(*CHECK, "--baseline", "before.csv").code == 1
    assert "(baseline: inf)" in read(tmp_path)["a.png"].system_out


def test_any_name_stays_text(iqa, save, photo, tmp_path):
    for name in ('<b>a&"b]]>.png', "bell\x07\ufffe.png", "caf\udce9.png"):
        save(f"ref/{name}", photo), save(f"new/{name}", photo // 2)
    assert iqa(*CHECK, "--min", "psnr=50").code == 1
    assert set(read(tmp_path)) == {'<b>a&"b]]>.png', r"bell\x07\ufffe.png", r"caf\xe9.png"}


def test_one_test_image_against_two_references_is_two_cases(iqa, save, photo, spotted, tmp_path):
    save("a.png", photo), save("b.png", spotted)
    (tmp_path / "pairs.csv").write_text("reference,test\na.png,b.png\nb.png,b.png\n")
    iqa("compare", "--pairs", "pairs.csv", "--min", "psnr=50", "-o", "junit.xml")
    assert {name: case.is_passed for name, case in read(tmp_path).items()} == {"b.png": False, "b.png (2)": True}
