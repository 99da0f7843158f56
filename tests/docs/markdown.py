"""Reading the repository's Markdown: its files, and their code blocks, links and headings."""

import os
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

_GENERATED_FOLDERS = {"build", "dist", "venv", "__pycache__"}
_BLOCK = re.compile(
    r"(?:^<!-- test: (?P<marks>[^\n]*) -->\n)?"
    r"^```(?P<language>\w*)\n(?P<code>.*?)^```\n"
    r"(?:\n```text\n(?P<output>.*?)^```\n)?",
    re.MULTILINE | re.DOTALL,
)


@dataclass(frozen=True)
class Block:
    """A fenced block, with the marks in the comment above it and the `text` block right below it."""

    line: int
    language: str
    code: str
    marks: dict[str, str]
    output: str | None
    output_span: tuple[int, int]


def markdown_files() -> list[Path]:
    found = []
    for folder, subfolders, names in os.walk(ROOT):
        subfolders[:] = [name for name in subfolders if not name.startswith(".") and name not in _GENERATED_FOLDERS]
        found += [Path(folder, name) for name in names if name.endswith(".md")]
    return sorted(found)


def name_of(page: Path) -> str:
    return page.relative_to(ROOT).as_posix()


def blocks(text: str) -> list[Block]:
    found = []
    for match in _BLOCK.finditer(text):
        marks = {}
        if match["marks"]:
            for mark in match["marks"].split("; "):
                word, _, value = mark.partition(" ")
                marks[word] = value
        line = text.count("\n", 0, match.start("code"))
        found.append(Block(line, match["language"], match["code"], marks, match["output"], match.span("output")))
    return found


def links(text: str) -> list[str]:
    """The targets of the links and images that are outside code."""
    prose = re.sub(r"`[^`\n]*`", "", _BLOCK.sub("", text))
    inline = re.findall(r"\]\(([^)\s]+)", prose)
    defined = re.findall(r"^\[[^\]]+\]: +(\S+)", prose, re.MULTILINE)
    in_html = re.findall(r'\b(?:href|src)="([^"]+)"', prose)
    return inline + defined + in_html


def anchors(text: str) -> set[str]:
    """The anchors that GitHub gives to the headings. A repeated one gains -1, -2 and so on."""
    found, seen = set(), Counter()
    for heading in re.findall(r"^#+ (.*)", _BLOCK.sub("", text), re.MULTILINE):
        words = re.sub(r"\]\([^)]*\)", "", heading)
        anchor = re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-")
        found.add(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
        seen[anchor] += 1
    return found
