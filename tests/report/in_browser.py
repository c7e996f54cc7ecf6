"""The pages in a real browser. Only `tox -e browser` collects this file."""

import os
import shutil

import pytest
from made_up import two_papers
from playwright.sync_api import expect, sync_playwright

from corrigenda.report.files import report_files
from corrigenda.report.writing import write_files

OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("a report")
    files = report_files(two_papers(tmp_path_factory.mktemp("papers")))
    write_files({out / name: text for name, text in files.items()})
    return out


@pytest.fixture
def page(folder):
    """It may fetch nothing but the report's own pages, and may log no error."""
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert chromium, "Install Chromium, or give its path in CHROMIUM."
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=OFFLINE).new_page()
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        yield page
    assert set(requests) <= {path.as_uri() for path in folder.rglob("*.html")}
    assert errors == []


@pytest.mark.parametrize("anchor", ["first/lemma-4", "first/lemma-5:i", "first/eq-2:i", "second/eq-1:i"])
def test_an_anchor_of_the_index_leads_to_its_check(folder, page, anchor):
    page.goto(f"{(folder / 'index.html').as_uri()}#{anchor}", wait_until="commit")
    page.wait_for_url(f"**/papers/{anchor.partition('/')[0]}.html#{anchor}")
    expect(page.locator(f'[id="{anchor}"] .formulas').first).to_be_in_viewport()


def test_filters_and_search(folder, page):
    page.goto((folder / "papers" / "first.html").as_uri())

    def shown():
        return [item.get_attribute("id") for item in page.locator("[data-verdict]:visible").all()]

    assert len(shown()) == 3 + 8
    page.get_by_label("Verdict", exact=True).select_option("proved")
    assert shown() == ["first/lemma-1", "first/lemma-5"]
    page.get_by_role("searchbox").fill("PREY lemma 1")
    assert shown() == ["first/lemma-1"]
    expect(page.locator("output")).to_have_text("0 of 3 findings, 1 of 8 claims")

    # A link to something that the filters hide lifts them.
    page.locator('[id="first/lemma-1"] > summary').click()
    page.get_by_role("link", name="See the finding.").first.click()
    expect(page.locator('[id="first/lemma-1:s"] .failure')).to_be_in_viewport()
    assert len(shown()) == 3 + 8


@pytest.mark.parametrize("name", ["index.html", "papers/first.html"])
def test_a_page_fits_a_phone(folder, page, name):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto((folder / name).as_uri())
    page.evaluate("() => document.querySelectorAll('details').forEach((fold) => { fold.open = true; })")
    assert page.evaluate("() => document.documentElement.scrollWidth") <= 360


def test_printing_unfolds_the_findings_and_folds_them_again(folder, page):
    page.goto((folder / "papers" / "first.html").as_uri())
    slip = page.locator('[id="first/lemma-1:s"] .failure')
    for event, is_shown in (("beforeprint", True), ("afterprint", False)):
        page.evaluate("(name) => { dispatchEvent(new Event(name)); }", event)
        expect(slip).to_be_visible(visible=is_shown)
