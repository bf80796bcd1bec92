"""The built book, served on loopback and opened as files. The ``page`` fixture refuses outside requests."""

import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

from hetsync_lib.companion.paper.cases import EXAMPLES

CHAPTERS = sorted(path.stem for path in (Path(__file__).parents[3] / "notebooks").glob("*.ipynb"))
EXPLORED = [example.notebook for example in EXAMPLES.values()]


@pytest.fixture(scope="module", params=["http", "file"])
def site(request, book):
    if request.param == "file":
        yield book.as_uri()
        return
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=book)) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def expect_typeset_math(page):
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)
    assert page.locator("mjx-merror").all_text_contents() == []


def pixels(canvas):
    return canvas.evaluate("(canvas) => canvas.toDataURL()")


def expect_redrawn(page, canvas, before):
    page.wait_for_function("([c, before]) => c.toDataURL() !== before", arg=[canvas.element_handle(), before])


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_has_typeset_math_and_working_explorers(page, site, chapter):
    page.goto(f"{site}/notebooks/{chapter}.html")
    assert page.locator("article .math").count() > 0
    expect_typeset_math(page)
    assert "jupyter.widget" not in page.content()

    explorers = page.locator(".hetsync-explorer[data-view=full]").all()
    assert len(explorers) == EXPLORED.count(chapter)
    for explorer in explorers:
        reading, status, nodes, chart = (
            explorer.locator(f"[data-part={name}]") for name in ("reading", "status", "nodes", "map")
        )
        expect(status).to_contain_text("The chapter's map")
        expect(reading).to_contain_text("At σ")
        said, series = reading.inner_text(), pixels(nodes)
        explorer.get_by_label("Point σ").press("End")
        expect(reading).not_to_have_text(said)
        opening = pixels(chart)
        explorer.get_by_label("Resolution").fill("4")
        explorer.get_by_role("button", name="Run sweep").click()
        expect(status).to_contain_text("Done: 4 × 5 points")
        assert pixels(chart) != opening
        expect_redrawn(page, nodes, series)  # a map takes only four steps a second


def test_the_opening_page_is_live_and_leads_to_the_primer(page, book):
    page.goto((book / "index.html").as_uri())
    explorer = page.locator(".hetsync-explorer[data-view=opening]")
    statement = explorer.locator("[data-part=statement]")
    expect(statement).not_to_be_empty()
    before = statement.inner_text()
    explorer.get_by_label("Mismatch ε").press("End")
    expect(statement).not_to_have_text(before)
    assert "00_primer" in page.locator("a.right-next").get_attribute("href")


def test_the_opening_circuits_lock_from_far_apart_and_their_status_fits_a_phone(page, book):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((book / "index.html").as_uri())
    statement = page.locator("[data-part=statement]")
    statement.scroll_into_view_if_needed()
    expect(statement).to_contain_text("were restarted")
    assert statement.evaluate("(p) => p.offsetHeight <= p.parentElement.offsetHeight")
    page.get_by_label("Mismatch ε").press("End")
    expect(statement).to_have_text("In step.")


def test_the_design_chapter_has_its_game(page, book):
    page.goto((book / "notebooks/07_designing_mismatches.html").as_uri())
    expect(page.locator(".hetsync-explorer[data-view=game] [data-part=lead]")).not_to_be_empty()


def test_on_a_phone_no_equation_or_verdict_is_cut_off(page, book):
    page.set_viewport_size({"width": 390, "height": 800})
    page.emulate_media(reduced_motion="reduce")
    cut_off = """() => [...document.querySelectorAll('div.math, div.math mjx-math, .hetsync-claims a')]
        .filter((e) => e.scrollWidth > e.clientWidth + 1 && e.clientWidth || e.getBoundingClientRect().right > 390)
        .map((e) => e.id || e.textContent)"""
    found = {}
    for path in sorted([*book.glob("notebooks/*.html"), *book.glob("book/*.html")]):
        page.goto(path.as_uri())
        expect_typeset_math(page)
        found[path.stem] = page.evaluate(cut_off)
    assert {name: parts for name, parts in found.items() if parts} == {}


@pytest.mark.parametrize("site", ["http"], indirect=True)  # the phone's test opens them as files
def test_the_other_pages_have_typeset_math(page, site, book):
    pages = sorted((book / "book").rglob("*.html"))
    assert pages
    for path in pages:
        page.goto(f"{site}/{path.relative_to(book).as_posix()}")
        expect_typeset_math(page)


def test_the_explorer_fits_a_phone_and_follows_the_theme(page, book):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((book / "notebooks" / f"{EXPLORED[0]}.html").as_uri())
    explorer = page.locator(".hetsync-explorer")
    expect(explorer.locator("[data-part=reading]")).to_contain_text("At σ")
    assert explorer.evaluate(
        "(e) => e.scrollWidth <= e.clientWidth && e.getBoundingClientRect().right <= 360"
    )

    def brightness(name):
        colour = explorer.evaluate("(e, name) => getComputedStyle(e)[name]", name)
        return sum(map(int, re.findall(r"\d+", colour)[:3])) / 3

    light = pixels(explorer.locator("[data-part=map]"))
    assert brightness("backgroundColor") > 200 > 100 > brightness("color")
    page.emulate_media(color_scheme="dark")
    expect_redrawn(page, explorer.locator("[data-part=map]"), light)
    assert brightness("backgroundColor") < 100 < 150 < brightness("color")
