"""Finding dead links in Markdown pages."""

from functools import cache

from markdown_it import MarkdownIt

from lsmoea.paper.report.html import anchor


@cache
def _tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def _anchors(page):
    pairs = zip(_tokens(page), _tokens(page)[1:], strict=False)
    return {anchor(text.content) for tag, text in pairs if tag.type == "heading_open"}


def dead_links(pages):
    pages = list(pages)
    assert pages, "There is no page to check."
    dead = []
    for page in pages:
        for token in (child for parent in _tokens(page) for child in parent.children or []):
            link = token.attrGet("href") or token.attrGet("src")
            if link and "://" not in link:
                file, _, heading = link.partition("#")
                target = page.parent / file if file else page
                is_a_cell = heading.startswith("cell/")  # The tests in a browser follow those.
                if not target.exists() or (
                    heading and not is_a_cell and heading not in _anchors(target)
                ):
                    dead.append(f"{page.name}: {link}")
    return dead
