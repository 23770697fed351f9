"""The committed report and notebooks, in a real browser with no network."""

from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest

from tests.commands import ROOT

FULL = ROOT / "results" / "full"

pytestmark = pytest.mark.skipif(not FULL.is_dir(), reason="this copy has no results")

LOOK = """() => ({
    overflow: document.documentElement.scrollWidth - window.innerWidth,
    brokenImages: [...document.images].filter(image => !image.naturalWidth).length,
    rawTeX: [...document.querySelectorAll("p, li, td, mi, mtext")]
        .map(element => element.textContent).filter(text => /\\\\[a-z]{2,}/.test(text)),
})"""


@pytest.mark.parametrize("width", [1280, 375], ids=["desktop", "phone"])
def test_every_page_is_whole_and_fits_the_screen(browser, width):
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    for file in [FULL / "index.html", *FULL.glob("*/notebook.html")]:
        page.goto(file.as_uri())
        assert page.evaluate(LOOK) == {"overflow": 0, "brokenImages": 0, "rawTeX": []}, file
        if file.name == "notebook.html":
            assert page.locator("math").first.bounding_box()["width"] > 0
        links = map(urlparse, page.evaluate("[...document.links].map(link => link.href)"))
        targets = [Path(url2pathname(link.path)) for link in links if link.scheme == "file"]
        assert [target for target in targets if not target.exists()] == [], file
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []


def test_the_first_screen_has_every_papers_findings(browser):
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto((FULL / "index.html").as_uri())
    findings = page.locator(".finding:not(.head)")
    last = findings.last.bounding_box()
    assert findings.count() == len(list(FULL.glob("*/runs.csv")))
    assert last["y"] + last["height"] <= 900
