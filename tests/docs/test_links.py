"""Every link, image and anchor in the repository's Markdown leads somewhere. Other sites are not visited."""

from urllib.parse import unquote, urlsplit

import pytest

from tests.docs.markdown import ROOT, anchors, links, markdown_files, name_of


def broken_links(page):
    broken = []
    for link in links(page.read_text("utf-8")):
        parts = urlsplit(link)
        if parts.scheme:
            continue
        target = page.parent / unquote(parts.path) if parts.path else page
        if not target.exists():
            broken.append(f"{link}: no such file")
        elif parts.fragment and unquote(parts.fragment) not in anchors(target.read_text("utf-8")):
            broken.append(f"{link}: no such heading")
    return broken


@pytest.mark.parametrize("page", markdown_files(), ids=name_of)
def test_every_link_leads_somewhere(page):
    assert broken_links(page) == []


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`, c\n[x](#a-b-c) [x](page.md#d) ![x](gone.png) `[x](code.md)`\n")
    assert broken_links(page) == ["page.md#d: no such heading", "gone.png: no such file"]


def test_the_index_lists_every_page():
    docs = ROOT / "docs"
    pages = {page.relative_to(docs).as_posix() for page in docs.glob("*/*.md")}
    assert pages - set(links((docs / "README.md").read_text("utf-8"))) == set()
