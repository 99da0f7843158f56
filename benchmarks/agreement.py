"""Make the table in docs/reference/agreement.md: how every metric and colour mode agrees with people on IVC.

python benchmarks/agreement.py IVC, where IVC is the database's folder or a list of its pairs. It needs the weights of
both networks.
"""

import argparse
import csv
import io
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "agreement.md"
START, END = "<!-- table: made by benchmarks/agreement.py -->", "<!-- end of table -->"
METRICS = "all,lpips,lpips:net=vgg,dists"
MODES = ("rgb", "lab", "l", "gray")

Row = dict[str, str]


def validate(source: str) -> dict[str, Row]:
    """The whole set's row for each column of scores."""
    command = [str(Path(sys.executable).with_name("iqa")), "validate", source, "-m", METRICS, "-c", "all", "-f", "csv"]
    done = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode:
        raise SystemExit(done.returncode)
    return {row["metric"]: row for row in csv.DictReader(io.StringIO(done.stdout)) if row["group"] == "all"}


def metric_and_mode(column: str) -> tuple[str, str]:
    """The two parts of a column's name. A metric that takes colour as a whole has an empty mode."""
    metric, _, mode = column.rpartition("_")
    return (metric, mode) if mode in MODES else (column, "")


def cell(row: Row | None) -> str:
    """SROCC and PLCC; in bold unless it can be told from the best, and with its count of pairs if any are left out."""
    if not row or not row["srocc"]:
        return ""
    text = " / ".join(f"{float(row[name]):.4f}" for name in ("srocc", "plcc") if row[name])
    count = f" ({row['n']})" if int(row["infinite"]) or int(row["undefined"]) else ""
    return (text if row["verdict"] == "worse" else f"**{text}**") + count


def table(rows: dict[str, Row]) -> str:
    """A line per metric, in the order of its best SROCC, and a column per mode."""
    by_metric: dict[str, dict[str, Row]] = {}
    for column, row in rows.items():
        metric, mode = metric_and_mode(column)
        by_metric.setdefault(metric, {})[mode] = row
    ranked = sorted(by_metric, key=lambda name: -max(float(row["srocc"] or 0) for row in by_metric[name].values()))
    lines = [
        ["Metric", *(f"`{mode}`" for mode in MODES), "colour as a whole"],
        [":--", *["--:"] * (len(MODES) + 1)],
        *([f"`{name}`", *(cell(by_metric[name].get(mode)) for mode in [*MODES, ""])] for name in ranked),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", metavar="IVC")
    made = table(validate(parser.parse_args().source))
    page = PAGE.read_text(encoding="utf-8")
    PAGE.write_text(f"{page[: page.index(START)]}{START}\n\n{made}\n\n{page[page.index(END) :]}", encoding="utf-8")
    print(made)


if __name__ == "__main__":
    main()
