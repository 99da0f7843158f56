"""The LaTeX output, given to pdflatex."""

import os
import shutil
import subprocess

import numpy as np
import pytest

from iqa_cli.reports.latex_text import escape

NAMES = [
    *(
        "caf\u00e9",
        "cafe\u0301",
        "cafe",
        os.fsdecode(b"caf\xe9"),
        r"caf\xe9",
        "Ångström",
        "\u212bngström",
        "łódź þ ą ệ",
    ),
    *("αβγ λ Ω", "\u0391", "A", "µ", "μ", "日本語", "中国語", r"\u65e5本語", "привет", "שלום", "😀", "😁", "a\u200db"),
    *(
        "tab\t",
        "line\n",
        "\x1b[2J\x7f",
        "\x85",
        os.fsdecode(b"\x85"),
        "\u202ea",
        "^^M",
        "a b",
        "a  b",
        " a b",
        "a\xa0b",
    ),
    *("`a'", "``a''", '"a"', "!`", "?`", "!", "[1]", "*", "(a)", "a--b", "a–b", "a-–b", "2×3−∞…", "#$%&_{}~^\\|<>"),
]

PLUGIN = """
from iqa_cli import metric

@metric(better="nearer", identical=-1.0, title="‖Δ‖² × −∞ 差 %")
def odd(x, y):
    return float("-inf") if x[0, 0] else -2.0
"""


@pytest.fixture
def pdflatex(tmp_path):
    """Compile some output in a document that has no packages but those of its first line."""
    if not (shutil.which("pdflatex") and subprocess.run(["kpsewhich", "booktabs.sty"], capture_output=True).stdout):
        (pytest.fail if os.environ.get("IQA_REQUIRE_LATEX") else pytest.skip)("there is no pdflatex with booktabs")

    def compile(source):
        assert source.startswith(r"% Needs \usepackage{booktabs}, and xcolor if there are swatches.")
        packages = "booktabs,xcolor" if r"\textcolor" in source else "booktabs"
        (tmp_path / "table.tex").write_text(source, "utf-8")
        preamble = rf"\documentclass{{article}}\usepackage{{{packages}}}"
        (tmp_path / "page.tex").write_text(preamble + r"\begin{document}\input{table}\end{document}")
        command = "pdflatex", "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", "page"
        environment = os.environ | {"TEXMFVAR": str(tmp_path / "fonts")}
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, timeout=600)
        log = (tmp_path / "page.log").read_text("latin-1")
        assert done.returncode == 0 and "Missing character" not in log, log[-2000:]

    return compile


def test_any_name_and_title_compiles(iqa, pdflatex, save, photo, tmp_path):
    (tmp_path / "odd.py").write_text(PLUGIN, "utf-8")
    tests = [save(f"{name}.png", photo[:4, :4] // (n + 1)) for n, name in enumerate(NAMES)]
    flags = "--plugin", "odd.py", "-m", "psnr,ssim,de2000,odd", "-c", "lab", "--min", "psnr=9", "-f", "latex"
    source = iqa("compare", *flags, "--", tests[0], *tests).out
    assert len({line.split(" & ")[0] for line in source.splitlines() if ".png & " in line}) == len(NAMES)
    pdflatex(source)


def test_every_character_that_is_not_spelt_by_its_code_compiles(pdflatex):
    texts = [escape(chr(number)) for number in range(0xD800)]
    assert len(set(texts)) == len(texts) and all(text.isascii() for text in texts)
    drawn = [text for text in texts if not text.startswith(r"\textbackslash")]
    pdflatex("% Needs \\usepackage{booktabs}, and xcolor if there are swatches.\n" + "\n".join(drawn))


def test_the_longest_palette_compiles(iqa, pdflatex, save):
    noise = save("[ノイズ].png", np.random.default_rng(0).integers(0, 256, (70, 70, 3), np.uint8))
    pdflatex(iqa("sweep", "mediancut", noise, "--levels", "2,4096", "-m", "md", "--target", "md=9", "-f", "latex").out)


def test_a_study_with_any_columns_and_groups_compiles(iqa, pdflatex, tmp_path):
    rows = "".join(f"{n},{n},{n if n < 6 else 20 - n},{'[雑音]' if n < 6 else '*flou é'}\n" for n in range(12))
    (tmp_path / "études 😀.csv").write_text("score,σ²,[m],distortion\n" + rows, "utf-8")
    pdflatex(iqa("validate", "études 😀.csv", "--columns", "σ²,[m]", "-f", "latex").out)


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("ñ í ç ß", r"\~{n} \'{\i} \c{c} \ss{}"),
        ("λΛ", r"$\lambda$$\Lambda$"),
        ("e\u0301\U0001f600\n", r"e\textbackslash{}u0301\textbackslash{}U0001f600\textbackslash{}x0a"),
        (r"out\new\xe9", r"out\textbackslash{}new\textbackslash{}x5cxe9"),
        (" a  b", r"\textvisiblespace{}a \textvisiblespace{}b"),
        ("!`''", r"!\`{}'{}'"),
    ],
)
def test_how_text_is_spelt(text, source):
    assert escape(text) == source
