"""A kernel is compiled once per machine, and nothing that happens to the cache changes a result."""

import _thread
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time

import networkx as nx
import pytest
from numba.core import config, event

import hetsync_lib as hs
from hetsync_lib.engine.kernels import cache

SCRIPT = """
import json, sys
import networkx as nx
from numba.core import event
import hetsync_lib as hs

print("ready", flush=True)
input()
with event.install_recorder("numba:run_pass") as passes:
    system = hs.System(hs.bernoulli(), nx.complete_graph(4), [0.5, 0.5, -0.5, -0.5])
    error = hs.sweep(system, [0.1, 0.2, 0.3], 0.1).error
print(json.dumps({"error": error.tolist(), "compiled": bool(passes.buffer), "modules": list(sys.modules)}))
"""


def in_processes(folder, count):
    """Run the script in ``count`` new processes, which begin their sweeps together."""
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = os.environ | {"HETSYNC_CACHE": str(folder), "NUMBA_CACHE_DIR": ""}
    processes = [
        subprocess.Popen([sys.executable, "-c", SCRIPT], env=environment, **options) for _ in range(count)
    ]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    outputs = [process.communicate(timeout=300) for process in processes]
    assert [errors for _, errors in outputs] == [""] * count
    return [json.loads(output) for output, _ in outputs]


def in_this_process(folder, monkeypatch):
    """Return the script's errors, and whether they took compiling, with no kernel remembered in memory."""
    monkeypatch.setenv("HETSYNC_CACHE", str(folder))
    monkeypatch.setattr(cache, "_LOADED", {})
    return sweep(hs.bernoulli(), nx.complete_graph(4), [0.5, 0.5, -0.5, -0.5])


def sweep(model, graph, delta):
    with event.install_recorder("numba:run_pass") as passes:
        error = hs.sweep(hs.System(model, graph, delta), [0.1, 0.2, 0.3], 0.1).error
    return error.tolist(), bool(passes.buffer)


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """A cache filled by racing processes, their reports, and that of a later one."""
    folder = tmp_path_factory.mktemp("cache")
    return folder, in_processes(folder, 2), in_processes(folder, 1)[0]


def test_concurrent_cold_starts_agree_and_leave_one_entry(filled):
    folder, racers, later = filled
    assert any(report["compiled"] for report in racers)
    assert [report["error"] for report in racers] == [later["error"]] * 2
    assert len(list(folder.iterdir())) == 1


def test_a_later_process_compiles_nothing(filled):
    assert not filled[2]["compiled"]
    assert "numba.np.arraymath" not in filled[2]["modules"]  # nor does it import numba's library of functions


def test_importing_and_sweeping_load_neither_jupyter_nor_matplotlib(filled):
    loaded = {name.partition(".")[0] for name in filled[2]["modules"]}
    assert "numba" in loaded
    heavy = ("matplotlib", "IPython", "ipy", "jupyter", "nbformat", "papermill", "dask", "distributed")
    assert not [name for name in loaded if name.startswith(heavy)]


def test_a_new_network_or_parameter_value_needs_no_compiling(filled, tmp_path, monkeypatch):
    first, _ = in_this_process(shutil.copytree(filled[0], tmp_path / "copy"), monkeypatch)
    for model, graph in [(hs.bernoulli(), nx.wheel_graph(7)), (hs.bernoulli(a=3), nx.complete_graph(4))]:
        error, compiled = sweep(model, graph, hs.random_mismatch(len(graph)))
        assert error != first and not compiled


@pytest.mark.parametrize("pattern", ["*.nbc", "*.nbi", "*.py"])
def test_a_damaged_entry_is_mended(filled, tmp_path, monkeypatch, caplog, pattern):
    folder = shutil.copytree(filled[0], tmp_path / "copy")
    [path] = folder.rglob(pattern)
    whole = path.read_bytes()
    # Some bytes inside the machine code, which would still load, or else in the middle.
    at = whole.index(b"\x7fELF") + 200 if b"\x7fELF" in whole else len(whole) // 2
    path.write_bytes(damaged := whole[:at] + b"\xff" * 64 + whole[at + 64 :])
    assert in_this_process(folder, monkeypatch)[0] == filled[2]["error"]
    assert path.read_bytes() != damaged
    assert in_this_process(folder, monkeypatch) == (filled[2]["error"], False)
    assert not caplog.text


def test_a_damaged_entry_under_numbas_own_cache_folder_is_mended(filled, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))
    monkeypatch.setattr(config, "CACHE_DIR", str(tmp_path / "numba"))
    in_this_process(tmp_path / "ours", monkeypatch)
    [path] = (tmp_path / "numba").rglob("*.nbc")
    path.write_bytes(path.read_bytes()[:1000])
    assert in_this_process(tmp_path / "ours", monkeypatch) == (filled[2]["error"], True)
    assert in_this_process(tmp_path / "ours", monkeypatch) == (filled[2]["error"], False)


def test_a_disabled_compiler_is_named():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], input="\n", env=environment, capture_output=True, text=True
    )
    assert "ValueError: hetsync's kernels run only compiled, and NUMBA_DISABLE_JIT" in done.stderr


def test_an_unwritable_cache_costs_only_time(filled, tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()  # no one can make a folder under it, whatever their rights
    assert in_this_process(tmp_path / "file" / "cache", monkeypatch) == (filled[2]["error"], True)
    assert "Set HETSYNC_CACHE" in caplog.text


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_is_answered_while_a_kernel_compiles(monkeypatch):
    answered, compiled = threading.Event(), []

    def compiler(source):
        time.sleep(0.1)  # for the caller to begin its wait
        _thread.interrupt_main(signal.SIGUSR1)  # like Ctrl-C on Windows, this wakes no wait
        compiled.append(answered.wait(60))
        return "kernel"

    monkeypatch.setattr(cache, "_LOADED", {})
    monkeypatch.setattr(cache, "_load", compiler)
    handler = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        cache.load_kernel("source")
    signal.signal(signal.SIGUSR1, handler)
    answered.set()
    assert (cache.load_kernel("source"), compiled) == ("kernel", [True])  # and its work is not lost


def test_the_cache_is_the_users_and_not_in_the_installed_package(tmp_path, monkeypatch):
    for name in ("HETSYNC_CACHE", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    assert cache.cache_folder() == tmp_path / ".cache" / "hetsync"
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert cache.cache_folder() == tmp_path / "hetsync"
    monkeypatch.setenv("HETSYNC_CACHE", "~/kernels")
    assert cache.cache_folder() == tmp_path / "kernels"
