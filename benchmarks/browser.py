"""The book's explorer: a sweep in Chromium, with and without its unrolled steps, beside the library's."""

import re
import shutil
from functools import partial
from pathlib import Path
from typing import Any

import hetsync_lib as hs
from hetsync_lib.companion.explorers.page import StaticExplorer

from .measure import figure, table, timed

#: The chapters' cases, at resolutions that take a few seconds.
RESOLUTIONS = {"chua_frequency": 28, "rossler_x": 24, "bernoulli": 120, "optoelectronic": 120}


def run() -> str:
    if not (chromium := shutil.which("chromium")):
        return "Left out: this benchmark needs chromium on the PATH."
    from playwright.sync_api import sync_playwright

    rows = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        for name, resolution in RESOLUTIONS.items():
            case = hs.paper_case(name, resolution=resolution)
            markup = StaticExplorer(case, None, {})._repr_html_()
            unrolled = _sweep_seconds(page, markup)
            looped = _sweep_seconds(page, re.sub(r"LONGEST_SOURCE = \d+", "LONGEST_SOURCE = 0", markup))
            page.goto("about:blank")
            library = min(timed(partial(case.sweep, progress=False))[0] for _ in range(2))
            ratios = [figure(looped / unrolled, "×"), figure(unrolled / library, "×")]
            rows.append([f"{name}, {len(case.sigma)} × {len(case.epsilon)}", figure(unrolled, " s"), *ratios])
    return table(["Sweep", "Browser", "Gain from unrolling", "Time over the library's"], rows)


def _sweep_seconds(page: Any, markup: str) -> float:
    path = Path("explorer.html").resolve()
    path.write_text(f'<!doctype html><meta charset="utf-8">{markup}', encoding="utf-8")
    page.goto(path.as_uri())
    page.locator("[data-part=legend]", has_text="Eigenvalues").wait_for()
    page.locator("[data-part=rerun]").click()
    done = page.locator("[data-part=status]", has_text="Done").inner_text(timeout=600_000)
    return float(done.split()[-2])
