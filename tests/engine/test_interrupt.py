"""A sweep in a real process, ended by a signal or by a write that the system refuses, resumes to the last bit."""

import itertools
import signal
import subprocess
import sys
import threading

import pytest

import hetsync_lib as hs
from hetsync_lib.engine.tiles import run_tiles

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

CASE = {"name": "chua_frequency", "resolution": 24, "duration": 100}
SCRIPT = f"""
import os, resource, signal, sys
import hetsync_lib as hs

def after_a_tile(done, total):
    if done >= total / 4:
        exec(sys.argv[2])

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with Ctrl-C ignored
hs.paper_case(**{CASE}).sweep(checkpoint=sys.argv[1], threads=2, progress=after_a_tile)
"""


@pytest.fixture(scope="module")
def unbroken():
    result = hs.paper_case(**CASE).sweep()
    assert result.escaped.any() and not result.escaped.all()
    return result


@pytest.mark.parametrize(
    ("mishap", "status", "message"),
    [
        pytest.param("os.kill(os.getpid(), signal.SIGINT)", -2, "KeyboardInterrupt", id="Ctrl-C"),
        pytest.param("os.fsync = lambda _: os.kill(os.getpid(), 9)", -9, "", id="kill -9 while writing"),
        pytest.param(
            "resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))", 1, "repeat the call", id="no room"
        ),
    ],
)
def test_an_interrupted_sweep_resumes(tmp_path, unbroken, mishap, status, message):
    ended = subprocess.run(
        [sys.executable, "-c", SCRIPT, tmp_path, mishap], capture_output=True, text=True, timeout=300
    )
    assert ended.returncode == status, ended.stderr
    assert message in ended.stderr
    kept, reports = {tile: tile.stat().st_ino for tile in tmp_path.rglob("tile-*.bin")}, []
    resumed = hs.paper_case(**CASE).sweep(checkpoint=tmp_path, progress=lambda done, _: reports.append(done))
    assert unbroken.error.size / 4 < reports[0] < reports[-1] == unbroken.error.size
    assert all(tile.stat().st_ino == inode for tile, inode in kept.items())
    assert resumed.error.tobytes() == unbroken.error.tobytes()


def test_ctrl_c_does_not_wait_for_the_running_tiles():
    """The tiles would run for days, so only a sweep that abandons them can end."""
    script = """
import signal, hetsync_lib as hs
system = hs.paper_case("chua_frequency").system
hs.sweep(system, 30, 0, 0, 1)
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.5)
hs.sweep(system, range(24, 36), [0, 0.01], duration=1e10)
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert ended.returncode == -signal.SIGINT, ended.stderr


@pytest.mark.parametrize("calls", range(1, 9))
def test_ctrl_c_at_any_moment_of_the_wait_lets_the_threads_end(calls):
    """An interrupt that left a future's lock held would block its thread, and Python's exit, for ever."""
    workers, returns = [], itertools.count(1)

    def tile(halt):
        workers.append(threading.current_thread())
        halt.wait()

    def interrupt(frame, event, argument):
        if event == "c_return" and next(returns) == calls:
            raise KeyboardInterrupt

    class ArmsTheInterrupt:
        def is_set(self):
            if workers:
                sys.setprofile(interrupt)

    with pytest.raises(KeyboardInterrupt):
        run_tiles(tile, {0: (), 1: ()}, print, threads=2, stop=ArmsTheInterrupt())
    for worker in workers:
        worker.join(30)
        assert not worker.is_alive()
