"""The tables of docs/reference/metrics.md that come from the registry. Run this file to bring them up to date."""

import re
from pathlib import Path

from iqa_cli.metrics import all_metrics
from iqa_cli.reports.catalogue import direction, full_name, perfect_score, spelling

PAGE = Path(__file__).parents[2] / "docs" / "reference" / "metrics.md"
BUILT_IN = {name: m for name, m in sorted(all_metrics().items()) if m.function.__module__.startswith("iqa_cli.")}


def table(*rows):
    return "".join(f"| {' | '.join(map(str, row))} |\n".replace("*", r"\*") for row in rows).replace(
        "\n", "\n" + "|---" * len(rows[0]) + "|\n", 1
    )


def metrics():
    return table(
        ["Metric", "What", "Better", "Identical", "Range", "Side", "Source"],
        *(
            [
                f"`{name}`" + " †" * (m.takes == "rgb"),
                full_name(m),
                *(direction(m), perfect_score(m), m.range, m.shortest_side(), m.source),
            ]
            for name, m in BUILT_IN.items()
        ),
    )


def options():
    return table(
        ["Metric", "Option", "Default", "Takes"],
        *(
            [f"`{name}`", f"`{option.name}`", spelling(option.default), option.allowed]
            for name, m in BUILT_IN.items()
            for option in m.options.values()
        ),
    )


def refreshed(page):
    tables = {"metrics": metrics, "options": options}
    return re.sub(
        r"(<!-- generated: (\w+) -->\n).*?(?=<!-- end -->)", lambda m: m[1] + tables[m[2]](), page, flags=re.S
    )


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text("utf-8")), "utf-8")
