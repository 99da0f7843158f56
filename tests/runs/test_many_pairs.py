"""Runs whose pairs are held on disk, and are scored in another order than that of their rows."""

import json
import weakref

import pytest

from iqa_cli.pairing import Pair
from iqa_cli.runs.reference_cache import ReferenceCache

PSNR = "-m", "psnr", "-c", "rgb"

TINY_BOUNDS = """
from iqa_cli import metric
from iqa_cli.lists import spool
from iqa_cli.runs import order

spool.CHUNK, spool.KEPT_CHUNKS, spool.RECENT_CHUNKS, spool.SORTED_AT_ONCE = 2, 1, 1, 3
order.BLOCK = 7

@metric(better="lower", identical=0.0)
def unused(x, y):
    return 0.0
"""


@pytest.fixture
def mixed(save, photo, tmp_path):
    """Two test folders with missing, new, renamed and identical images, and a list that comes back to its files."""
    for n in range(14):
        folder = "deep/" if n % 3 == 0 else ""
        save(f"ref/{folder}{n}.png", photo[n : n + 8, :8])
        if n % 5:
            save(f"one/{folder}{n}.png", photo[n : n + 8, n % 2 :][:, :8])
        save(f"two/{folder}{n + 2}.BMP", photo[n : n + 8, 2:10])
    rows = "".join(f"REF/{n % 6}.png,one/{n % 9}.png,{n}\n" for n in range(20))
    (tmp_path / "list.csv").write_text("reference,test,k\n" + rows, "utf-16")


@pytest.mark.parametrize(
    "arguments",
    ["ref one two --shard 2/2", "ref one --match prefix", "--pairs list.csv"],
)
def test_the_output_is_the_same_from_disk_as_from_memory(iqa, mixed, tmp_path, arguments):
    def run(*flags):
        result = iqa("compare", *arguments.split(), *PSNR, "-o", "s.csv", *flags)
        return result.code, result.out, (tmp_path / "s.csv").read_text(), result.err

    from_memory = run()
    assert ",ok," in from_memory[2]
    (tmp_path / "tiny.py").write_text(TINY_BOUNDS)
    assert run("--plugin", "tiny.py") == from_memory
    assert run("--plugin", "tiny.py", "--resume")[:3] == from_memory[:3]


def test_rows_that_were_scored_ahead_of_their_turn_are_resumed(iqa, save, photo, tmp_path):
    for n in range(3):
        for shift, folder in enumerate(["ref", "one", "two"]):
            save(f"{folder}/{n}.png", photo[n : n + 8, shift : shift + 8])
    run = "compare", "ref", "one", "two", *PSNR, "-o", "s.csv"
    iqa(*run)
    scores, side_file = tmp_path / "s.csv", tmp_path / ".s.csv.resume"
    whole, lines = scores.read_text(), side_file.read_text().splitlines(keepends=True)
    assert [json.loads(line)["test"] for line in lines[1:4]] == ["one/0.png", "two/0.png", "one/1.png"]
    side_file.write_text("".join(lines[:3]))
    scores.write_text("".join(whole.splitlines(keepends=True)[:2]))
    assert "2 of 6 pairs are scored" in iqa(*run, "--resume").err
    assert scores.read_text() == whole


def test_a_dropped_pair_counts_once_however_often_it_was_scored(iqa, many, tmp_path):
    many(2)
    run = "compare", "--pairs", "list.csv", *PSNR, "-o", "s.csv", "--resume"
    (tmp_path / "list.csv").write_text("reference,test\n" + 3 * "ref/0.png,out/0.png\nref/1.png,out/1.png\n")
    iqa(*run)
    (tmp_path / "list.csv").write_text("reference,test\n" + 2 * "ref/1.png,out/1.png\n")
    assert "2 of 2 pairs are scored; 1 earlier" in iqa(*run).err


@pytest.mark.parametrize(("step", "most_alive"), [(1, 1), (2, 3)])
def test_references_are_let_go_even_if_some_pairs_never_borrow_them(step, most_alive):
    pairs = [Pair(f"{n // 4}.png", f"out/{n}.png", "") for n in range(40)]
    references, alive = ReferenceCache(pairs), weakref.WeakSet()
    counts = []
    for pair in pairs[::step]:
        with references.lend(pair.reference) as reference:
            alive.add(reference)
            counts.append(len(alive))
            assert reference.reused
    assert max(counts) == most_alive
