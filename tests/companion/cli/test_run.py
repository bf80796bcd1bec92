import json
import os
import re
import signal
import sys

import nbformat
import pytest

EARLIER = {"facts.json": b"earlier data", "02_frequency_mismatches.ipynb": b"earlier notebook"}

WAITING_BAR = """\
import os, time, tqdm
with tqdm.tqdm(total=4, desc="Edges\\x1b[2J", leave=False, mininterval=0) as bar:
    bar.update()
    for _ in range(6000):
        if os.path.exists("seen"):
            break
        time.sleep(0.02)
    warnings.warn("under the bar")"""


@pytest.fixture
def rerun(project):
    for name, content in EARLIER.items():
        project.write(f"results/{name}", content.decode())
    return project


def test_a_run_uses_our_python_in_the_users_folder_and_keeps_text_as_text(project):
    project.install_foreign_kernel()
    too_long_for_a_socket = project.write("t" * 120 + "/file", "").parent
    project.environment["TMPDIR"] = str(too_long_for_a_socket)
    project.write("study/settings.yml", "resolution: 12\nnetwork: overridden\noutput_dir: '007'\n")
    text = '"; raise SystemExit(1) # {σ} \\n'
    output = project.hetsync_in_a_process(
        "run", "2", "-f", "settings.yml", "-p", "network", text, folder="study"
    )

    results = project.contents("study/007")
    assert results.keys() == EARLIER.keys()
    assert json.loads(results["facts.json"]) == {
        "network": text,
        "resolution": 12,
        "python": sys.executable,
        "folder": str(project.root / "study"),
    }
    assert b"Wrote 007/facts.json" in results["02_frequency_mismatches.ipynb"]
    assert all(f"007/{name}" in output for name in results)
    assert "WARNING" not in output


def test_a_failing_cell_is_reported_and_a_later_success_replaces_the_results(rerun):
    output = rerun.hetsync("run", "02", "-p", "ending", "error", status=1)
    assert "ValueError: the network is disconnected" in output
    assert "results/02_frequency_mismatches.failed.ipynb" in output
    assert "Traceback" not in output
    results = rerun.contents("results")
    assert b"ValueError" in results.pop("02_frequency_mismatches.failed.ipynb")
    assert results == EARLIER

    rerun.write("results/other.png", "another notebook's")
    rerun.hetsync("run", "02")
    results = rerun.contents("results")
    assert results.keys() == {*EARLIER, "other.png"}
    assert json.loads(results["facts.json"])["resolution"] == 80


def test_a_terminal_shows_progress_warnings_and_the_summary_as_they_come(project):
    show = "display({'text/html': 'x', 'text/plain': %r}, raw=True)"
    summary = show % "it helps\x1b[2J at σ₁"
    cells = "import warnings; warnings.warn('dropped a loop')", show % "an aside", summary, WAITING_BAR
    project.notebook("mine.ipynb", *cells, summaries=[summary])
    project.environment |= {"PYTHONIOENCODING": "cp1252", "COLUMNS": "30", "LINES": "24"}

    screen, terminal = os.openpty()
    with project.start("run", "mine.ipynb", stderr=terminal) as process:
        os.close(terminal)
        try:
            drawn = b""
            while not re.search(rb"Cell 5/5  Edges\?\[2J: +25% 1/4 \[[\d:]+<[\d:]+", drawn):
                drawn += os.read(screen, 1000)
            so_far = [process.stdout.readline() for _ in range(3)]
            assert not (project.root / "results/mine.ipynb").exists()
        finally:
            project.write("seen", "")
        rest = process.stdout.read()
    os.close(screen)

    assert process.returncode == 0 and b"\x1b" not in drawn
    assert so_far == ["Running mine\n", "Warning: dropped a loop\n", "it helps?[2J at sigma1\n"]
    assert rest == "Warning: under the bar\nNotebook: results/mine.ipynb\n"
    [stderr] = nbformat.read(project.root / "results/mine.ipynb", 4).cells[-1].outputs
    assert "under the bar" in stderr.text and "1/4" not in stderr.text and "\r" not in stderr.text


def test_a_run_outlives_the_reader_of_its_output(project):
    project.notebook("mine.ipynb", "import warnings; warnings.warn('to nobody')")
    with project.start("run", "mine.ipynb") as process:
        process.stdout.close()
    assert process.returncode == 0
    assert project.contents("results").keys() == {"mine.ipynb"}


def test_a_kernel_that_cannot_start_is_reported(rerun):
    broken = rerun.write("broken/ipykernel_launcher.py", "raise SystemExit(1)")
    rerun.environment["PYTHONPATH"] = str(broken.parent)
    assert "kernel did not start" in rerun.hetsync("run", "02", status=1)
    assert rerun.contents("results").items() >= EARLIER.items()


def test_a_dead_kernel_is_reported(rerun):
    output = rerun.hetsync("run", "02", "-p", "ending", "crash", status=1)
    assert "kernel died" in output
    assert "Traceback" not in output
    assert rerun.contents("results").items() >= EARLIER.items()


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_interrupted_run_keeps_results_and_checkpoint(rerun, number, status):
    arguments = ["run", "02", "-p", "ending", "hang", "-p", "checkpoint", "results/tiles"]
    assert rerun.interrupt(number, *arguments) == status
    results = rerun.contents("results")
    if number == signal.SIGKILL:  # Nothing can tidy up after this one.
        results = {name: data for name, data in results.items() if not name.startswith(".unfinished-")}
    assert results == EARLIER | {"tiles": b"a tile"}


def test_a_users_own_notebook_runs_and_is_not_overwritten(project):
    source = project.notebook("results/mine.ipynb", "print(6 * 7)").read_bytes()
    assert "results/mine.out.ipynb" in project.hetsync("run", "results/mine.ipynb")
    results = project.contents("results")
    assert results["mine.ipynb"] == source
    assert b'"42\\n"' in results["mine.out.ipynb"]
