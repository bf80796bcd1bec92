"""Execute the book's notebooks side by side, each in a process of its own."""

import os
import subprocess
import sys
import time
from collections.abc import Generator, Iterable
from pathlib import Path

from .reads import LOG_VARIABLE

AT_A_TIME = 2
PYTHON = [sys.executable, "-P"]  # -P: a user's own yaml.py must not stand in for the real one.
UTF8_OUTPUT = {"PYTHONIOENCODING": "utf-8"}
# Two notebooks share the cores, and threads only slow the small matrices they work with.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_ENVIRONMENT = {"HETSYNC_STATIC": "1", "TQDM_DISABLE": "1", **_ONE_THREAD, **UTF8_OUTPUT}


class Job:
    """The execution of a staged notebook. All that it makes goes under ``made``, laid out like the stage."""

    def __init__(self, name: Path, stage: Path) -> None:
        self.name = name
        self.source = stage / name
        folder = stage / "jobs" / name
        self.made = folder / "made"
        self.page = self.made / name
        self.results = self.made / "results"
        self.reads_log = folder / "reads.log"
        self._error_log = folder / "errors.log"
        self.seconds = 0.0

    def start(self) -> None:
        self.page.parent.mkdir(parents=True)
        self.results.mkdir()
        command = [
            *PYTHON,
            "-m",
            f"{__package__}.execution",
            *map(str, [self.source, self.page, self.results]),
        ]
        environment = os.environ | _ENVIRONMENT | {LOG_VARIABLE: str(self.reads_log)}
        with self._error_log.open("wb") as log:
            self._process = subprocess.Popen(command, env=environment, stderr=log)
        self._started_at = time.monotonic()

    def has_ended(self) -> bool:
        self.seconds = time.monotonic() - self._started_at
        return self._process.poll() is not None

    def failure(self) -> str | None:
        """Return what went wrong in a job that has ended, if anything did."""
        status = self._process.returncode
        if status == 0:
            return None
        said = self._error_log.read_text(encoding="utf-8", errors="replace").strip()
        return said or f"ended with status {status}."

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()


def run_side_by_side(jobs: Iterable[Job]) -> Generator[Job, None, None]:
    """Start the jobs in order, and yield each as it ends. Closing stops those still running."""
    waiting = list(jobs)
    running: list[Job] = []
    try:
        while waiting or running:
            if waiting and len(running) < AT_A_TIME:
                job = waiting.pop(0)
                job.start()
                running.append(job)
            time.sleep(0.05)
            for job in [job for job in running if job.has_ended()]:
                running.remove(job)
                yield job
    finally:
        for job in running:
            job.stop()
