"""report.html, in a browser."""

import math
import os
import re
from contextlib import contextmanager
from pathlib import Path

import pytest
from click.testing import CliRunner
from playwright.sync_api import expect, sync_playwright
from programs import program

from lsmoea.cli import archives
from lsmoea.paper.beyond.questions import answer_questions
from lsmoea.paper.comparison import Comparison
from lsmoea.paper.design.layout import PAPER_ALGORITHMS
from lsmoea.paper.report import write_report
from lsmoea.study.model import Cell
from lsmoea.study.statistics import loss, rank_sum_p

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
ADDRESS = "#cell/7/LSMOEA-DVS/WFG3/2/500"


@pytest.fixture(scope="module")
def partial(archived, tmp_path_factory):
    """The report of a study with one row and five seeds."""
    folder = tmp_path_factory.mktemp("partial")
    cells = [Cell(name, "DTLZ2", 2, 500) for name in PAPER_ALGORITHMS]
    records = archived.records.only((cell, seed) for cell in cells for seed in range(1, 6))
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
def opened(browser, folder, width=1280, address=""):
    """The report, which may neither complain nor fetch anything."""
    report, faults, requests = (folder / "paper_check/report.html").as_uri(), [], []
    page = browser.new_page(offline=True, viewport={"width": width, "height": 800})
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report + address)
    yield page
    page.close()
    assert (faults, requests) == ([], [report])


def test_the_finder_in_a_browser(browser, partial):
    with opened(browser, partial) as page:
        expect(page.locator("#map rect")).to_have_count(1908)
        page.locator("#map rect").first.click()
        expect(page.locator("#detail")).to_contain_text("Not run.")
        page.get_by_text("Close", exact=True).click()
        expect(page.locator("#detail")).to_be_hidden()
        page.locator('nav a[href="#finder"]').click()
        expect(page.locator("#count")).to_have_text("Cells shown: 1908")
        wanted = {"algorithm": "WOF", "problem": "DTLZ2", "M": "2", "indicator": "IGD"}
        for name, value in wanted.items():
            page.select_option(f"select[name={name}]", value)
        expect(page.locator("#count")).to_have_text("Cells shown: 3")
        page.locator("#listing tbody tr").first.click()
        expect(page.locator("#detail")).to_contain_text("IGD of WOF on DTLZ2, M = 2, D = 500")
        expect(page.locator("#detail")).to_contain_text("Paper: 5.4460e-2 (1.12e-2) -")
        expect(page.locator("#detail circle")).to_have_count(5)
        page.get_by_text("All of Table 5").click()
        expect(page.locator("h1:visible")).to_contain_text("Table 5.")
        expect(page.locator("#detail")).to_be_hidden()


@pytest.mark.parametrize("width", [360, 1280])
def test_the_way_through_the_committed_report(browser, width):
    with opened(browser, ROOT, width) as page:
        assert (
            page.eval_on_selector_all(
                "#README img", "all => all.map(image => image.naturalWidth > 0)"
            )
            == [True] * 5
        )
        dead = "all => all.map(a => a.hash).filter(id => !byId(id.slice(1)) && !byAddress.has(id))"
        assert page.eval_on_selector_all("a:not([href^=https])", dead) == []
        page.get_by_text("IGD on LSMOP").first.click()
        expect(page.locator("#count:visible")).to_have_text("Cells shown: 324")
        expect(page.locator("#listing").get_by_text("Verdict")).to_be_in_viewport(ratio=1)
        page.go_back()
        page.locator("#README").get_by_role("link", name="Table 9", exact=True).click()
        expect(page.locator("#table09-reversed-marks")).to_be_visible()
        links = page.locator("nav a").all()[:9]
        assert links
        for link in links:
            link.click()
            expect(page.locator(f"{link.get_attribute('href')} h1")).to_be_in_viewport()
            assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_study_of_one_row_counts_nothing_that_it_lacks(partial):
    pages = " ".join(path.read_text(encoding="utf-8") for path in partial.glob("*/*.md"))
    assert re.findall(r".{30}\b[Oo]f (?:the )?0\b(?![.,]).{9}", pages) == []
    assert "`--config preset=readings` makes them" in pages


def test_a_cells_address_opens_its_runs_and_their_command(browser, archived, monkeypatch):
    cell = Cell("LSMOEA-DVS", "WFG3", 2, 500)
    with opened(browser, ROOT, 390, ADDRESS) as page:
        listed = [text.split(":") for text in page.locator("#runs li").all_text_contents()]
        install, command = map(str.split, page.locator("#detail code").text_content().split("\n"))
        assert install == ["pip", "install", "."]
        expect(page.locator("#detail")).to_contain_text("lsmoea is the Python project that made")
        page.keyboard.press("Escape")
        expect(page.locator(f'a[href="{ADDRESS}"]')).to_be_in_viewport()
        assert page.url.endswith("#table07")
        page.evaluate("location.hash = '#cell/10/LMOEA-DS/WFG7/3/500'")
        expect(page.locator("#detail")).to_contain_text("Mark: reversed. The paper prints -")
        page.evaluate("location.hash = '#cell/10/LSMOEA-DVS/WFG7/3/500'")
        expect(page.locator("#detail")).to_contain_text("Mean: suspected misprint.")
        page.evaluate("location.hash = '#cell/7/LSMOEA-DVS/WFG3/2/501'")
        expect(page.get_by_text("no cell with that address")).to_be_visible()
    runs = {f"Seed {seed}": archived.records.runs[cell, seed].igd for seed in range(1, 21)}
    assert {seed: float(value) for seed, value in listed} == pytest.approx(runs, rel=1e-5)

    replayed = []
    monkeypatch.setattr(archives, "_replays", lambda _, key: not replayed.append(key))
    assert command[:2] == ["lsmoea", "replay"]
    assert CliRunner().invoke(archives.replay, command[2:]).exit_code == 0
    assert sorted(replayed) == [(cell, seed) for seed in range(1, 21)]


@pytest.fixture(scope="module")
def report(browser):
    """One page for several tests, as loading it is slow. Each starts at an address of its own."""
    with opened(browser, ROOT) as page:
        yield page


def go(page, address):
    page.evaluate(f"location.hash = '{address}'")
    expect(page.locator(address)).to_be_in_viewport()


def test_back_returns_to_where_the_reader_was(report):
    go(report, "#README-scorecard")
    link = report.locator('#README a[href$="mu--10-is-best-on-lsmop2-lsmop5-and-lsmop9"]')
    link.scroll_into_view_if_needed()
    place = report.evaluate("scrollY")
    link.click()
    expect(report.locator("#claims h3", has_text="Figure 10: mu = 10 is best")).to_be_in_viewport()
    report.go_back()
    expect(link).to_be_in_viewport()
    assert report.evaluate("scrollY") == place

    go(report, "#table07")
    report.locator(f'a[href="{ADDRESS}"]').click()
    expect(report.locator("#detail")).to_be_visible()
    assert report.url.endswith(ADDRESS)
    report.go_back()
    expect(report.locator("#detail")).to_be_hidden()
    expect(report.locator(f'a[href="{ADDRESS}"]')).to_be_in_viewport()
    expect(report.locator("#table07 .entries th").last).to_be_in_viewport()


def test_the_keyboard_opens_a_row_and_a_selection_does_not(report):
    go(report, "#README-scorecard")
    box = report.get_by_text("has convergence sampling alone").bounding_box()
    report.mouse.move(box["x"] + 2, box["y"] + 10)
    report.mouse.down()
    report.mouse.move(box["x"] + 150, box["y"] + 10)
    report.mouse.up()
    assert "has convergence" in report.evaluate("getSelection().toString()")
    assert report.url.endswith("#README-scorecard")

    report.locator("#README tr[data-href]").first.press("Enter")
    expect(report.locator("#count:visible")).to_have_text("Cells shown: 54")
    row = report.locator("#listing tbody tr").first
    row.press("Enter")
    expect(report.locator("#detail")).to_contain_text("Table 1: IGD of LSMOEA-DVS-r on DTLZ1")
    report.keyboard.press("Escape")
    expect(report.locator("#detail")).to_be_hidden()
    expect(row).to_be_focused()

    report.select_option("select[name=algorithm]", "WOF")  # which Table 1 lacks
    expect(report.locator("#count")).to_contain_text("Cells shown: 300. No cell met all filters")


def test_printing_gives_every_page(report):
    report.emulate_media(media="print")
    hidden = report.locator("section:not(:visible)").evaluate_all("all => all.map(x => x.id)")
    report.emulate_media(media="screen")
    assert hidden == ["finder"]


def test_a_phone_is_told_to_scroll_and_can_enlarge_a_figure(report):
    go(report, "#table05")
    expect(report.locator("#table05 .hint").last).to_be_hidden()
    report.set_viewport_size({"width": 390, "height": 800})
    expect(report.locator("#table05 .hint").last).to_be_visible()
    go(report, "#README-figures")
    report.get_by_alt_text("Our Figure 7").click()
    assert report.locator("#enlarged img").bounding_box()["width"] > 1000
    report.keyboard.press("Escape")
    expect(report.locator("#enlarged")).to_be_hidden()
    report.set_viewport_size({"width": 1280, "height": 800})


def test_back_on_an_enlarged_figure_returns_to_the_figure(report):
    go(report, "#claims")
    go(report, "#README-figures")
    figure = report.locator("#README").get_by_alt_text("Our Figure 9")
    for leave in (report.go_back, report.get_by_text("Back to the page").click):
        figure.click()
        expect(report.locator("#enlarged")).to_be_visible()
        leave()
        expect(report.locator("#enlarged")).to_be_hidden()
        expect(figure).to_be_in_viewport()
    report.go_back()
    expect(report.locator("#claims h1")).to_be_visible()


def test_a_copied_address_of_the_finder_keeps_its_filters(browser, report):
    go(report, "#finder")
    for name, value in {"algorithm": "WOF", "M": "3", "indicator": "HV"}.items():
        report.select_option(f"select[name={name}]", value)
    copied = report.url[report.url.index("#") :]
    report.get_by_text("Show all").click()
    assert report.url.endswith("#finder")
    with opened(browser, ROOT, 390, f"{copied}&problem=nowhere") as page:
        expect(page.locator("#count")).to_have_text("Cells shown: 75")
        expect(page.locator("select[name=algorithm]")).to_have_value("WOF")
        row = page.locator("#listing tbody tr").first
        row.scroll_into_view_if_needed()
        expect(row.get_by_text("HV", exact=True)).to_be_in_viewport(ratio=1)
        row.click()
        page.keyboard.press("Escape")
        expect(page.locator("#detail")).to_be_hidden()
        expect(page.locator("#count")).to_have_text("Cells shown: 75")


def test_an_exception_leads_to_its_cell(report):
    go(report, "#claims-table-1-lsmoea-dvs-r-wins-only-on-wfg2")
    report.locator("#claims").get_by_role("link", name="LSMOEA-DVS-r", exact=True).first.click()
    title = "Table 1: IGD of LSMOEA-DVS-r on LSMOP2, M = 3, D = 500"
    expect(report.locator("#detail-title")).to_have_text(title)
    report.keyboard.press("Escape")
    expect(report.locator("#detail")).to_be_hidden()


@pytest.mark.parametrize(("page", "label"), [("table05", "DTLZ1"), ("readings", "LMOEA-DS")])
def test_a_wide_table_keeps_its_row_labels_on_a_phone(report, page, label):
    report.set_viewport_size({"width": 390, "height": 800})
    report.evaluate(f"location.hash = '#{page}'")
    box = report.locator(f"#{page} .scrolls", has_text=label).first
    box.scroll_into_view_if_needed()
    assert box.evaluate("box => (box.scrollLeft = 9999, box.scrollLeft)") > 200
    expect(box.get_by_role("cell", name=label, exact=True).first).to_be_in_viewport(ratio=0.95)
    expect(box.locator("th").last).to_be_in_viewport(ratio=0.95)
    report.set_viewport_size({"width": 1280, "height": 800})


def test_every_mark_follows_from_the_digits_in_its_dialog(report):
    script = """cells.filter((c) => c.mark).map((c) => {
        const last = byAddress.get(address({ ...c, algorithm: "LSMOEA-DVS" }));
        return [c.indicator, c.mark, c.p, c.values, last.values, c.exact_mean, last.exact_mean];
    })"""
    for indicator, mark, p, own, last, *means in report.evaluate(script):
        found = rank_sum_p(list(map(float, own)), list(map(float, last)))
        assert found == pytest.approx(math.nan if p is None else p, rel=1e-3, nan_ok=True)
        gap = loss(indicator, float(means[0]) - float(means[1]))
        assert mark == ("=" if not (found < 0.05 and gap) else "+" if gap < 0 else "-")

    flagged = report.evaluate("address(cells.find((c) => c.ranks_oppose))")
    report.evaluate(f"location.hash = '{flagged}'")
    expect(report.locator("#detail")).to_contain_text("the ranks point the other way")
    expect(report.locator("#detail :is(#runs, #rival-runs) li")).to_have_count(40)
    report.keyboard.press("Escape")
