"""The built manual: its search in a real browser, and its links to the glossary."""

import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
BUILT = ROOT / "docs" / "_build" / "html"
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (BUILT / "searchindex.js").exists(), reason="run: make docs"),
]


@pytest.mark.parametrize(
    ("words", "page"),
    [("fit my data", "tutorials/fit.html"), ("eye tracker", "eye-trackers.html")],
)
def test_a_search_finds_the_right_page_first(words, page):
    browser = runpy.run_path(ROOT / "scripts" / "browser.py")
    if not browser["CHROMIUM"]:
        pytest.skip("Chromium is not installed")
    with browser["window"]() as window:
        window.goto(f"{(BUILT / 'search.html').as_uri()}?q={words}")
        first = window.locator("ul.search li a").first.get_attribute("href")
    assert re.sub(r"^\./|[?#].*", "", first) == page


def test_only_a_term_s_first_use_on_a_page_links_to_the_glossary():
    page = (BUILT / "gallery" / "lesion.html").read_text("utf-8").partition("<article")[2]
    linked = re.findall(r'href="../glossary.html#([\w-]+)"', page)
    assert {"saccade", "superior-colliculus", "buildup-cell", "calibration"} <= set(linked)
    assert len(linked) == len(set(linked))
    assert page.count("saccades") > 2
    assert all(f'id="{each}"' in (BUILT / "glossary.html").read_text("utf-8") for each in linked)
