"""The explorer in a real JupyterLab."""

import json
import os
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

CELLS = [
    "import hetsync_lib as hs\n"
    "case = hs.paper_case('bernoulli', resolution=24, duration=300)\n"
    "explorer = hs.explore(case, case.sweep(progress=False))\n"
    "explorer",
    "print('Swept', explorer.result.error.shape, f'with δ₃ = {explorer.result.delta[2]:.2f}')",
    "import os, time\n"
    "from hetsync_lib.engine.progress import counting\n"
    "with counting(True, 'Waiting', 'step', 10_000) as advance:\n"
    "    while not os.path.exists('seen'):\n"
    "        time.sleep(0.1)\n"
    "        advance(1)",
    "hs.explore_modes([(1, 2)], [0, 4], [1, -1])",
    "hs.figures.say('Forty' + '-two')",
]
SETTINGS = {
    # Every cell stays in the page, wherever it is scrolled to, and JupyterLab fetches no news.
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture
def lab(browser, tmp_path):
    """Serve a notebook with an explorer, and yield its address."""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)), metadata=kernel)
    notebook.cells[-1].metadata.tags = ["solution"]
    notebook.cells.append(nbformat.v4.new_markdown_cell("See the [notation](../book/notation.md)."))
    (tmp_path / "notebooks").mkdir()
    nbformat.write(notebook, tmp_path / "notebooks" / "explore.ipynb")
    for name, values in SETTINGS.items():
        path = tmp_path / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    folders = {
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "spaces",
        "JUPYTER_RUNTIME_DIR": "run",
    }
    environment = os.environ | {name: str(tmp_path / folder) for name, folder in folders.items()}
    environment.pop("HETSYNC_STATIC", None)
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--LabApp.extension_manager=readonly"]
    command = [sys.executable, "-m", "hetsync_lib.companion.cli", "lab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as process:
        try:
            while not (
                texts := [text for p in tmp_path.glob("run/jpserver-*.json") if (text := p.read_text())]
            ):
                assert process.poll() is None, "JupyterLab did not start"
                time.sleep(0.1)
            server = json.loads(texts[0])
            yield f"{server['url']}lab/tree/notebooks/explore.ipynb?token={server['token']}"
        finally:
            process.terminate()


def test_a_reader_clicks_the_map_drags_delta_and_sweeps_in_the_kernel(page, lab, tmp_path):
    page.emulate_media(reduced_motion="reduce")
    page.goto(lab)
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    explorer, failure = (
        page.locator("form.hetsync-explorer"),
        page.locator("[data-mime-type$='jupyter.error']"),
    )
    expect(page.get_by_text("Waiting:").or_(failure)).to_be_visible()
    assert failure.all_inner_texts() == []
    (tmp_path / "seen").touch()  # a bar that ended by itself could come and go unseen
    expect(explorer).to_be_visible()

    def part(name):
        return explorer.locator(f"[data-part={name}]")

    expect(page.get_by_text("The solution's result")).to_be_visible()
    expect(page.get_by_text("Forty-two")).to_be_hidden()
    expect(page.get_by_text("Waiting:")).to_be_hidden()
    expect(page.locator("[data-mime-type$='jupyter.stderr']")).to_have_count(0)
    expect(page.get_by_text("Mode 1 grows")).to_be_visible()

    expect(part("legend")).to_contain_text("Eigenvalues")
    part("map").click(position={"x": 54.4, "y": 8.4})
    page.mouse.move(0, 0)
    expect(part("reading")).to_contain_text("At σ = 0.15 and ε = 0.3,")
    expect(part("statement")).to_have_text("Out of step.")

    verdict = part("verdict").inner_text()
    explorer.get_by_label("δ of node 3").fill("0.5")
    explorer.get_by_label("δ of node 3").press("ArrowUp")  # not taken for JupyterLab's own shortcut
    expect(part("verdict")).not_to_have_text(verdict, use_inner_text=True)
    expect(part("status")).to_contain_text("Done: 24 × 19 points")
    explorer.get_by_label("Resolution").fill("32")
    part("rerun").click()
    expect(part("status")).to_contain_text("Done: 32 × 25 points")
    expect(part("stale")).to_be_hidden()

    page.locator(".jp-Cell .cm-content").nth(1).press("Control+Enter")
    expect(page.get_by_text("Swept (25, 32) with δ₃ = 0.52")).to_be_visible()

    page.get_by_role("link", name="notation").click()
    expect(page.get_by_role("heading", name="Symbols")).to_be_visible()
