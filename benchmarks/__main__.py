"""Run the benchmarks and print their Markdown tables: ``python -m benchmarks [names]``."""

import argparse
import contextlib
import os
import platform
import re
from importlib import metadata
from pathlib import Path

from hetsync_lib.engine.kernels.vectors import LANES
from hetsync_lib.engine.tiles import core_count

from .measure import in_new_process, run_benchmark

#: The modules of this package that have a ``run()``, in the order of the manual's page.
NAMES = (
    "peers",
    "functions",
    "stiff",
    "design",
    "curve",
    "dense",
    "scaling",
    "large",
    "exact",
    "sweeps",
    "startup",
    "interrupt",
    "browser",
)
PAGE = Path(__file__).parents[1] / "book" / "speed.md"
PEERS = ("jax", "jitcode", "pynamicalsys")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)}; all by default")
    parser.add_argument(
        "--network", type=Path, help="a network file for 'large' and 'stiff', in place of a generated graph"
    )
    parser.add_argument("--write", action="store_true", help="also put the tables into book/speed.md")
    given = parser.parse_args()
    names = given.names or NAMES
    if unknown := [name for name in names if name not in NAMES]:
        parser.error(f"no benchmark is called {', '.join(unknown)}; choose from {', '.join(NAMES)}")
    if given.network and not given.network.is_file():
        parser.error(f"there is no file {given.network}")
    if {"peers", "functions", "design", "curve"} & set(names) and not all(map(_version, PEERS)):
        parser.error("the peers are missing: install hetsync with its 'bench' extra, or run make bench")
    os.environ.update(OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")  # a waiting BLAS thread counts as work
    _report("machine", _machine(), given.write)
    for name in names:
        options = [given.network.resolve()] if given.network and name in ("large", "stiff") else []
        _report(name, in_new_process(run_benchmark, name, *options), given.write)


def _report(name: str, text: str, write: bool) -> None:
    """Print a result under its mark and, to ``write``, put it in place of the page's paragraph under that mark."""
    block = f"<!-- {name} -->\n{text}\n"
    print(block, flush=True)
    if write:
        page, count = re.subn(rf"<!-- {name} -->\n(.+\n)*", lambda _: block, PAGE.read_text(encoding="utf-8"))
        if count != 1:
            raise SystemExit(
                f"{PAGE} must hold the line <!-- {name} --> once. Put it where the table belongs."
            )
        PAGE.write_text(page, encoding="utf-8")


def _machine() -> str:
    processor = platform.processor() or platform.machine()
    with contextlib.suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    packages = [
        f"{name} {found}" for name in ("numpy", "scipy", "numba", *PEERS) if (found := _version(name))
    ]
    return (
        f"{processor}, {core_count()} cores, {LANES} vector lanes, {platform.system()};\n"
        f"Python {platform.python_version()}, {', '.join(packages)}."
    )


def _version(package: str) -> str | None:
    return next((found.version for found in metadata.distributions(name=package)), None)


if __name__ == "__main__":
    main()
