"""The tables of docs/reference/metrics.md that come from `iqa metrics`. Run this file to bring them up to date."""

import functools
import json
import os
import re
import subprocess
import sys
from pathlib import Path

from iqa_cli.metrics import all_metrics, known_metrics

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "metrics.md"
LISTED = {name: m for name, m in sorted(known_metrics().items()) if m.is_built_in and not m.is_of_file}
BUILT_IN = {name: m for name, m in LISTED.items() if name in all_metrics()}
"""Those of `-m all`, which need no weights."""


def iqa_metrics(*arguments):
    command = [Path(sys.executable).with_name("iqa"), "metrics", *arguments]
    environment = os.environ | {"COLUMNS": "200", "NO_COLOR": "1", "PYTHONUTF8": "1"}
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


@functools.cache
def catalogue():
    """The row that `iqa metrics` gives to each built-in metric, by name."""
    rows = json.loads(iqa_metrics("-f", "json"))["rows"]
    return {row["metric"]: row for row in rows if row["metric"] in LISTED}


def table_line(cells):
    return "| " + " | ".join(str(cell).replace("*", r"\*") for cell in cells) + " |\n"


def table(header, rows):
    rule = "|---" * len(header) + "|\n"
    return table_line(header) + rule + "".join(table_line(row) for row in rows)


def perfect_score(metric):
    if metric["identical"] is None:
        return "varies"
    if metric["identical"] == "inf":
        return "∞"
    return f"{metric['identical']:g}"


def metrics_table():
    rows = []
    for name, metric in catalogue().items():
        label = f"`{name}` †" if "no mode" in metric["colour"] else f"`{name}`"
        full_name = re.split("[:,] ", metric["summary"])[0].rstrip(".")
        identical = perfect_score(metric)
        better = f"nearer {identical}" if metric["better"] == "nearer" else metric["better"]
        rows.append([label, full_name, better, identical, metric["range"], metric["min_side"], metric["source"]])
    return table(["Metric", "What", "Better", "Identical", "Range", "Side", "Source"], rows)


def options_table():
    rows = []
    for name, metric in catalogue().items():
        if not metric["options"]:
            continue
        description = iqa_metrics(name)
        for setting in metric["options"]:
            option, _, default = setting.partition("=")
            takes = re.search(rf"^ +{re.escape(setting)} +(.+)", description, re.MULTILINE)[1]
            rows.append([f"`{name}`", f"`{option}`", default, takes])
    return table(["Metric", "Option", "Default", "Takes"], rows)


def refreshed(page):
    tables = {"metrics": metrics_table, "options": options_table}
    marked = re.compile(r"(?P<mark><!-- generated: (?P<name>\w+) -->\n).*?(?=<!-- end -->)", re.DOTALL)
    return marked.sub(lambda match: match["mark"] + tables[match["name"]](), page)


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text("utf-8")), "utf-8")
