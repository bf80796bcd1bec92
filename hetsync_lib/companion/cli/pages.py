"""Turn the staged notebooks into pages: from the cache where it is current, and else by executing them."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
from click import ClickException

from .cache import Cache, Record
from .progress import is_stderr, replace_paths
from .reads import LOG_VARIABLE, logged_reads
from .sources import shown, state_of
from .terminal import say

AT_A_TIME = 2
PYTHON = [sys.executable, "-P"]  # -P: a user's own yaml.py must not stand in for the real one.
UTF8_OUTPUT = {"PYTHONIOENCODING": "utf-8"}
# Two notebooks share the cores, and threads only slow the small matrices they work with.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_ENVIRONMENT = {"HETSYNC_STATIC": "1", "TQDM_DISABLE": "1", **_ONE_THREAD, **UTF8_OUTPUT}
_WIDGET = "application/vnd.jupyter.widget-view+json"


class Job:
    """A process that executes a staged notebook. All that it makes goes under ``made``, laid out like the stage."""

    def __init__(self, name: Path, stage: Path) -> None:
        self.name = name
        self.source = stage / name
        folder = stage / "jobs" / name
        self.made = folder / "made"
        self.page = self.made / name
        self.results = self.made / "results"
        self.reads_log = folder / "reads.log"
        self.error_log = folder / "errors.log"

        self.page.parent.mkdir(parents=True)
        self.results.mkdir()
        command = [*PYTHON, "-m", f"{__package__}.execution", self.source, self.page, self.results]
        environment = os.environ | _ENVIRONMENT | {LOG_VARIABLE: str(self.reads_log)}
        with self.error_log.open("wb") as log:
            self.process = subprocess.Popen(list(map(str, command)), env=environment, stderr=log)
        self.started_at = time.monotonic()


def fill_pages(notebooks: list[Path], stage: Path, root: Path, *, execute_all: bool) -> None:
    """Replace each staged notebook by its executed page, stopping at the first failure."""
    cache = Cache(root)
    outdated = []
    for name in sorted(notebooks, key=cache.seconds, reverse=True):  # A slow one must not start last.
        if execute_all:
            cache.forget(name)
        if record := cache.restore(name, stage):
            _report("unchanged", name, record.warnings)
        else:
            outdated.append(name)

    say(f"Executing {len(outdated)} of {len(notebooks)} notebooks")
    running: list[Job] = []
    try:
        while outdated or running:
            if outdated and len(running) < AT_A_TIME:
                running.append(Job(outdated.pop(0), stage))
            time.sleep(0.05)
            for job in [job for job in running if job.process.poll() is not None]:
                running.remove(job)
                _collect(job, stage, root, cache)
    finally:
        for job in running:
            job.process.terminate()
            job.process.wait()


def _collect(job: Job, stage: Path, root: Path, cache: Cache) -> None:
    """Put the page and results of a job that has ended into the cache and the stage."""
    seconds = time.monotonic() - job.started_at
    if job.process.returncode:
        raise _refusal(job, root)
    warnings = _prepare_page(job.page, _stand_ins(job, root))
    try:
        reads = logged_reads(job.reads_log)
    except (OSError, ValueError):
        pass  # There is no telling what this page depends on.
    else:
        record = Record(state_of(job.source), cache.surroundings, reads, seconds, warnings)
        cache.store(job.name, job.made, record)
    shutil.copytree(job.made, stage, dirs_exist_ok=True)
    _report(f"{seconds:.1f} s", job.name, warnings)


def _report(outcome: str, name: Path, warnings: str) -> None:
    say(f"{outcome:>9}  {name}")
    if warnings:
        say(warnings.rstrip(), err=True)


def _refusal(job: Job, root: Path) -> ClickException:
    """Save the notebook as far as it got, and return the error that says where."""
    saved = root / "_build" / "failed" / job.name.name
    saved.parent.mkdir(exist_ok=True)
    reached = job.page if job.page.exists() else job.source
    reached.replace(saved)
    said = job.error_log.read_text(encoding="utf-8", errors="replace").strip()
    failure = said or f"ended with status {job.process.returncode}."
    return ClickException(
        f"{job.name} {failure}\nThe notebook is saved at {shown(saved)}. Any earlier book is untouched."
    )


def _stand_ins(job: Job, root: Path) -> dict[str, str]:
    """Return what a page shows in place of each folder of this machine."""
    paths = {str(job.results): "results"}
    for folder, stand_in in [(Path.cwd(), "."), (root, "."), (Path(sys.prefix), "..."), (Path.home(), "~")]:
        if folder != folder.parent:
            paths.setdefault(str(folder), stand_in)
    return paths


def _prepare_page(path: Path, paths: dict[str, str]) -> str:
    """Rewrite an executed notebook for publication, and return the warnings taken out of it.

    Widgets go because a static page shows them frozen and fetches their scripts from the network.
    papermill's records and the warnings go because they name folders of the machine.
    """
    notebook = nbformat.read(path, as_version=4)
    for key in ("widgets", "papermill"):
        notebook.metadata.pop(key, None)
    notebook.cells = [
        cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", [])
    ]
    warnings = ""
    for cell in notebook.cells:
        for key in ("execution", "papermill"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            warnings += "".join(output.text for output in cell.outputs if is_stderr(output))
            static = [output for output in cell.outputs if _WIDGET not in output.get("data", {})]
            cell.outputs = [replace_paths(output, paths) for output in static if not is_stderr(output)]
    nbformat.write(notebook, path)
    return warnings
