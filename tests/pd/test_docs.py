"""The manual's links lead somewhere, and the README leads to every page."""

import re

import pytest

from support.places import ROOT

pytestmark = pytest.mark.once

PAGES = sorted(ROOT.glob("docs/**/*.md"))


def links(page):
    for target in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_link_has_its_file_and_heading():
    broken = [(page.name, target.name, anchor) for page in [ROOT / "README.md", *PAGES]
              for target, anchor in links(page)
              if not target.exists() or anchor and anchor not in anchors(target)]
    assert broken == []


def test_the_readme_lists_every_page():
    assert set(PAGES) <= {target for target, _ in links(ROOT / "README.md")}
