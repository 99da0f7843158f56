"""No image is scored against the reference of another, and a run in which nothing pairs says what would help."""

import pytest

from iqa_cli.pairing import pair_paths

NESTED = "gt/cover.png", "gt/city.png", "gt/city/0001.png", "gt/walk/0002.png", "gt/day/sky/0003.png"


def partner(test, given, match="prefix", reference="gt"):
    [pair] = [pair for pair in pair_paths(reference, [given], match).pairs if pair.test == test]
    assert not pair.problem
    return pair.reference


@pytest.mark.parametrize("as_single_file", [False, True])
@pytest.mark.parametrize(
    ("test", "reference"),
    [
        ("city/0001_sr.png", "gt/city/0001.png"),
        ("CITY/0001_sr.png", "gt/city/0001.png"),
        ("city/0001/k8.png", "gt/city/0001.png"),
        ("city/0001/0001_k8.png", "gt/city/0001.png"),
        ("model/city/0001_sr.png", "gt/city/0001.png"),
        ("day/sky/0003_sr.png", "gt/day/sky/0003.png"),
        ("cover_sr.png", "gt/cover.png"),
        ("cover/k8.png", "gt/cover.png"),
        ("city/0002_sr.png", ""),
        ("city/0002/k8.png", ""),
        ("city/cover_sr.png", ""),
        ("city/cover/k8.png", ""),
        ("day/0003_sr.png", ""),
        ("night/sky/0003_sr.png", ""),
        ("other/0002_sr.png", ""),
        ("0002_sr.png", ""),
        ("0002/k8.png", ""),
    ],
)
def test_a_reference_in_another_folder_is_no_partner(files, test, reference, as_single_file):
    test = f"out/{test}"
    files(*NESTED, test)
    assert partner(test, test if as_single_file else "out") == reference


def test_a_test_folder_may_be_one_part_of_the_tree(files):
    files(*NESTED, "out/city/0001_sr.png", "out/city/0002_sr.png")
    assert partner("out/city/0001_sr.png", "out/city") == "gt/city/0001.png"
    assert partner("out/city/0002_sr.png", "out/city") == ""


def test_flat_references_serve_every_subfolder(files):
    files("gt/coffee.png", "out/jpeg/low/coffee_q5.png")
    for given in ("out", "out/jpeg/low/coffee_q5.png"):
        assert partner("out/jpeg/low/coffee_q5.png", given) == "gt/coffee.png"


@pytest.mark.parametrize("match", ["auto", "name"])
def test_a_single_file_does_not_take_a_namesake_above_its_folder(files, match):
    files(*NESTED, "out/city/cover.png")
    assert partner("out/city/cover.png", "out/city/cover.png", match) == ""


def test_a_folder_above_both_sides_says_nothing(files):
    files("city/gt/a.png", "city/gt/city/b.png", "city/a.png")
    assert partner("city/a.png", "city/a.png", "name", "city/gt") == "city/gt/a.png"


@pytest.mark.parametrize("test", ["out/a.png", "out/a_k8.png"])
def test_a_single_file_may_lie_in_a_test_folder_among_the_references(files, test):
    files("a.png", "out/b.png", test)
    assert partner(test, test, "auto", ".") == "./a.png"


@pytest.mark.parametrize("tests", [["plain", "model"], ["plain/1.png", "plain/1_old.png", "model/1_model.png"]])
def test_auto_decides_for_each_test_folder(files, tests):
    files("gt/1.png", "plain/1.png", "plain/1_old.png", "model/1_model.png")
    pairing = pair_paths("gt", tests)
    assert [pair.reference for pair in pairing.pairs] == ["gt/1.png", "", "gt/1.png"]
    assert [message.partition(", so")[0] for message in pairing.messages] == ["No names match in model"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("gt result", "result/1_SR.png is not named like gt/1_HR.png"),
        ("gt longer --match name", "give --match prefix"),
        ("empty result", "check the path empty"),
        ("gt gt/1_HR.png", "gt/1_HR.png: nothing to compare: it is inside the reference folder gt"),
        ("link gt/1_HR.png", "it is inside the reference folder link"),
        ("--pairs list.csv", "give both files of a pair in one row"),
    ],
)
def test_when_nothing_pairs_the_advice_is_never_to_approve(iqa, save, photo, tmp_path, arguments, words):
    for name in ("gt/1_HR.png", "result/1_SR.png", "longer/1_HR_x4.png"):
        save(name, photo[:16, :16])
    (tmp_path / "empty").mkdir(), (tmp_path / "link").symlink_to("gt")
    (tmp_path / "list.csv").write_text("reference,test\n,result/1_SR.png\n")
    result = iqa("compare", *arguments.split(), "--max", "gmsd=1", "-f", "markdown", "-o", "r.html", "-o", "r.xml")
    assert result.code == 2 and words in result.err.splitlines()[-1]
    written = [(tmp_path / name).read_text() for name in ("r.html", "r.xml")]
    assert not any("approve" in text for text in (result.out, result.err, *written))
