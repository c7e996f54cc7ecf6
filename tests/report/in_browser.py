"""The page in a real browser. Only `tox -e browser` collects this file."""

import os
import shutil

from made_up import two_papers
from playwright.sync_api import expect, sync_playwright

from corrigenda.report.files import report_files

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def test_filters_search_and_links(tmp_path):
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert chromium, "Install Chromium, or give its path in CHROMIUM."
    path = tmp_path / "index.html"
    path.write_text(report_files(two_papers(tmp_path))["index.html"], encoding="utf-8")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=OFFLINE).new_page()
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        page.goto(f"{path.as_uri()}#first/lemma-4")
        expect(page.locator('[id="first/lemma-4"] .evidence')).to_be_in_viewport()

        def shown():
            return [item.get_attribute("id") for item in page.locator("[data-verdict]:visible").all()]

        assert len(shown()) == 4 + 7
        page.get_by_label("Paper", exact=True).select_option("second")
        assert shown() == ["second/eq-1:i", "second/eq-1"]
        page.get_by_label("Paper", exact=True).select_option("first")
        page.get_by_label("Verdict", exact=True).select_option("proved")
        assert shown() == [f"first/lemma-{number}" for number in (1, 3, 4, 5)]
        page.get_by_role("searchbox").fill("PREY lemma 1")
        assert shown() == ["first/lemma-1"]
        expect(page.locator("output")).to_have_text("0 of 4 findings, 1 of 7 claims")

        # A link to something that the filters hide lifts them.
        page.locator('[id="first/lemma-1"] > summary').click()
        page.get_by_role("link", name="See the erratum.").first.click()
        expect(page.locator('[id="first/lemma-1:s"] .failure')).to_be_in_viewport()
        assert len(shown()) == 4 + 7

        page.set_viewport_size({"width": 360, "height": 700})
        assert page.evaluate("() => document.documentElement.scrollWidth") <= 360
        assert requests == [path.as_uri()]
        assert errors == []
