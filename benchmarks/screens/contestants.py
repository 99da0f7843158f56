"""The tools that judge pairs. Each gets a folder with reference/N.png and test/N.png, and gives a status for each N."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
IQA = Path(sys.executable).with_name("iqa")
NODE_MODULES = HERE.parents[1] / "build" / "peers" / "node_modules"


class Check(NamedTuple):
    """`iqa check` with no flag. A status other than ok or failed is wrong whatever the label."""

    def title(self) -> str:
        return "`iqa check`"

    def judge(self, folder: Path, count: int) -> list[str]:
        return _iqa_statuses(folder, count, "check")


class Threshold(NamedTuple):
    """`iqa compare` with a limit on one score. A pair that it cannot score, as when the sizes differ, fails."""

    name: str
    flags: str

    def title(self) -> str:
        return self.name

    def judge(self, folder: Path, count: int) -> list[str]:
        statuses = _iqa_statuses(folder, count, "compare", *self.flags.split())
        return ["ok" if status == "ok" else "failed" for status in statuses]


class Peer(NamedTuple):
    """A package from npm, which peers.cjs runs."""

    name: str
    package: str
    remark: str = ""

    def title(self) -> str:
        manifest = NODE_MODULES / self.package / "package.json"
        if not manifest.exists():
            raise SystemExit(f"{self.package} is not installed. `make bench-screens` installs it.")
        version = json.loads(manifest.read_text(encoding="utf-8"))["version"]
        return f"{self.name} {version}{self.remark}"

    def judge(self, folder: Path, count: int) -> list[str]:
        command = ["node", str(HERE / "peers.cjs"), self.name.lower(), str(folder), str(count)]
        environment = {**os.environ, "NODE_PATH": str(NODE_MODULES)}
        return subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout.split()


CONTESTANTS: dict[str, Check | Threshold | Peer] = {
    "check": Check(),
    "md": Threshold("`md` at most 8", "-m md -c rgb --max md=8"),
    "ssim": Threshold("`ssim` at least 0.99", "-m ssim -c rgb --min ssim=0.99"),
    "pixelmatch": Peer("pixelmatch", "pixelmatch"),
    "playwright": Peer("Playwright", "playwright-core"),
    "odiff": Peer("odiff", "odiff-bin", ", with `--antialiasing`"),
    "looks-same": Peer("looks-same", "looks-same"),
}


def _iqa_statuses(folder: Path, count: int, command: str, *flags: str) -> list[str]:
    arguments = [str(IQA), command, "reference", "test", *flags, "-f", "csv"]
    result = subprocess.run(arguments, cwd=folder, capture_output=True, text=True, check=False)
    statuses = {Path(row["test"]).stem: row["status"] for row in csv.DictReader(result.stdout.splitlines())}
    if len(statuses) != count:
        raise SystemExit(f"iqa {command} judged {len(statuses)} of {count} pairs:\n{result.stderr}")
    return [statuses[str(n)] for n in range(count)]
