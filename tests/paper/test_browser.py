"""report.html, in a browser."""

import os
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from programs import program

from lsmoea.paper.beyond.questions import answer_questions
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.report import write_report

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def partial(archived, tmp_path_factory):
    """The report of a study with one row and five seeds."""
    folder, runs = tmp_path_factory.mktemp("partial"), archived.records.runs
    records = archived.records.only(
        (cell, seed) for cell, seed in runs if cell.row == ("DTLZ2", 2, 500) and seed <= 5
    )
    write_report(folder / "paper_check", Comparison(records), answer_questions(records), "Partial.")
    return folder


@pytest.fixture(scope="module")
def browser():
    chromium = os.environ.get("CHROMIUM") or program(
        "chromium", "chromium-browser", "google-chrome"
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@contextmanager
def opened(browser, folder, width=1280):
    """The report, which may neither complain nor fetch anything."""
    report, faults, requests = (folder / "paper_check/report.html").as_uri(), [], []
    page = browser.new_page(offline=True, viewport={"width": width, "height": 800})
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report)
    yield page
    page.close()
    assert (faults, requests) == ([], [report])


def test_the_finder_in_a_browser(browser, partial):
    with opened(browser, partial) as page:
        expect(page.locator("#map rect")).to_have_count(1908)
        page.locator("#map rect").first.click()
        expect(page.locator("dialog")).to_contain_text("Not run.")
        expect(page.locator("#count")).to_have_text("Cells shown: 1")
        page.get_by_text("Close", exact=True).click()
        expect(page.locator("dialog")).to_be_hidden()
        page.get_by_text("Show all").click()
        expect(page.locator("#count")).to_have_text("Cells shown: 1908")
        wanted = {"algorithm": "WOF", "problem": "DTLZ2", "M": "2", "indicator": "IGD"}
        for name, value in wanted.items():
            page.select_option(f"select[name={name}]", value)
        expect(page.locator("#count")).to_have_text("Cells shown: 3")
        page.locator("#listing tbody tr").first.click()
        expect(page.locator("dialog")).to_contain_text("IGD of WOF on DTLZ2, M = 2, D = 500")
        expect(page.locator("dialog")).to_contain_text("Paper: 5.4460e-2 (1.12e-2) -")
        expect(page.locator("dialog circle")).to_have_count(5)
        page.get_by_text("All of Table 5").click()
        expect(page.locator("h1:visible")).to_contain_text("Table 5.")
        expect(page.locator("dialog")).to_be_hidden()


@pytest.mark.parametrize("width", [360, 1280])
def test_the_way_through_the_committed_report(browser, width):
    with opened(browser, ROOT, width) as page:
        assert (
            page.eval_on_selector_all(
                "#README img", "all => all.map(image => image.naturalWidth > 0)"
            )
            == [True] * 5
        )
        dead = "all => all.map(a => a.hash).filter(id => !document.getElementById(id.slice(1)))"
        assert page.eval_on_selector_all("a", dead) == []
        page.get_by_text("IGD on LSMOP").first.click()
        expect(page.locator("#count:visible")).to_have_text("Cells shown: 324")
        page.go_back()
        page.locator("#README").get_by_role("link", name="Table 9", exact=True).click()
        expect(page.locator("#table09-reversed-marks")).to_be_visible()
        for link in page.locator("nav a").all()[:7]:
            link.click()
            expect(page.locator(f"{link.get_attribute('href')} h1")).to_be_in_viewport()
            assert page.evaluate("document.documentElement.scrollWidth") <= width
