"""Turn the staged notebooks into pages: from the cache where it is current, and else by executing them."""

import shutil
import sys
from contextlib import closing
from pathlib import Path

from click import ClickException

from .cache import Cache, Record
from .cleaning import prepare_page
from .jobs import Job, run_side_by_side
from .reads import logged_reads, state_of
from .sources import shown
from .terminal import say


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
    with closing(run_side_by_side(Job(name, stage) for name in outdated)) as ended:
        for job in ended:
            if failure := job.failure():
                raise _refusal(job, failure, root)
            warnings = prepare_page(job.page, _stand_ins(job, root))
            _remember(job, warnings, cache)
            shutil.copytree(job.made, stage, dirs_exist_ok=True)
            _report(f"{job.seconds:.1f} s", job.name, warnings)


def _report(outcome: str, name: Path, warnings: str) -> None:
    say(f"{outcome:>9}  {name}")
    if warnings:
        say(warnings.rstrip(), err=True)


def _refusal(job: Job, failure: str, root: Path) -> ClickException:
    """Save the notebook as far as it got, and return the error that says where."""
    saved = root / "_build" / "failed" / job.name.name
    saved.parent.mkdir(exist_ok=True)
    reached = job.page if job.page.exists() else job.source
    reached.replace(saved)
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


def _remember(job: Job, warnings: str, cache: Cache) -> None:
    try:
        reads = logged_reads(job.reads_log)
    except (OSError, ValueError):
        return  # There is no telling what this page depends on.
    record = Record(
        notebook=state_of(str(job.source)),
        surroundings=cache.surroundings,
        reads=reads,
        seconds=job.seconds,
        warnings=warnings,
    )
    cache.store(job.name, job.made, record)
