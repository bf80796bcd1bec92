"""A checkpoint resumes its own sweep to the last bit, and no other."""

import errno
import json
import os
import shutil
import threading
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import sympy as sp

import hetsync_lib as hs

DATA = Path(__file__).with_name("data")
x, y, z, a, b, c = sp.symbols("x y z a b c")


def arguments(
    coupled=x, c_value=9.0, weight=1.0, delta=(0.5, 0.5, -0.5, -0.5), mismatch="frequency", **changes
):
    """The call that made the samples in data/: 24 points, in three tiles."""
    field = {x: -y - z, y: x + a * y, z: b + z * (x - c)}
    model = hs.Model(field, {coupled: coupled}, {a: 0.2, b: 0.2, c: c_value}, (1, 1, 0), dt=0.02)
    network = nx.Graph([(0, 1), (1, 2), (2, 3, {"weight": weight})])
    grid = {"sigma": [0.25, 0.5, 0.75, 1, 1.25, 1.5], "epsilon": [-0.2, 0, 0.1, 0.2]}
    return {
        "system": hs.System(model, network, delta, mismatch),
        **grid,
        "transient": 1,
        "duration": 4,
    } | changes


def resume(folder, **changes):
    """Return the errors, and how many tiles had to be computed."""
    reports = []
    result = hs.sweep(**arguments(**changes), checkpoint=folder, progress=lambda *both: reports.append(both))
    return result.error, len(reports)


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


@pytest.fixture(scope="module")
def unbroken():
    return hs.sweep(**arguments()).error


@pytest.fixture
def finished(tmp_path):
    assert resume(tmp_path / "sweep")[1] == 3
    return tmp_path / "sweep"


def test_a_finished_checkpoint_is_only_read(finished, unbroken):
    before = contents(finished)
    error, computed = resume(finished, threads=1)
    assert (error.tobytes(), computed, contents(finished)) == (unbroken.tobytes(), 0, before)


def test_the_motion_is_kept_too(finished):
    kept = hs.sweep(**arguments(), checkpoint=finished).motion
    assert (kept > 0).all() and kept.tobytes() == hs.sweep(**arguments()).motion.tobytes()


def test_the_same_inputs_may_be_spelled_differently(finished):
    assert resume(str(finished), sigma=np.arange(1, 7) / 4, duration=4.0, seed=np.int64(0))[1] == 0


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"sigma": [0.25, 0.5, 0.75, 1, 1.25, np.nextafter(1.5, 2)]}, "sigma"),
        ({"epsilon": [0, -0.2, 0.1, 0.2]}, "epsilon"),
        ({"transient": 2}, "transient"),
        ({"duration": 5}, "duration"),
        ({"dt": 0.01}, "dt"),
        ({"seed": 1}, "seed"),
        ({"initial": np.ones((4, 3))}, "initial"),
        ({"delta": (0.5, -0.5, 0.5, -0.5)}, "delta"),
        ({"weight": 1.001}, "network"),
        ({"mismatch": "c"}, "mismatch"),
        ({"c_value": 8.999}, "model"),
        ({"coupled": y}, "model"),
    ],
)
def test_other_inputs_are_refused_and_the_folder_is_untouched(finished, changes, named):
    before = contents(finished)
    with pytest.raises(ValueError, match=rf"different inputs: {named}\."):
        resume(finished, **changes)
    assert contents(finished) == before


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda tile, other: b"", id="empty"),
        pytest.param(lambda tile, other: tile[:-8], id="cut short"),
        pytest.param(lambda tile, other: tile + b"\0", id="lengthened"),
        pytest.param(lambda tile, other: tile[:40] + bytes([tile[40] ^ 1]) + tile[41:], id="one bit"),
        pytest.param(lambda tile, other: other, id="another tile"),
    ],
)
def test_a_damaged_tile_is_recomputed(finished, unbroken, damage):
    first, second, _ = sorted(finished.glob("tile-*"))
    whole = second.read_bytes()
    second.write_bytes(damage(whole, first.read_bytes()))
    error, computed = resume(finished)
    assert (error.tobytes(), computed, second.read_bytes()) == (unbroken.tobytes(), 1, whole)


def test_tiles_of_another_sweep_are_not_used(finished, tmp_path, unbroken):
    resume(tmp_path / "other", seed=1)
    shutil.copy(tmp_path / "other" / "tile-000001.bin", finished)
    error, computed = resume(finished)
    assert (error.tobytes(), computed) == (unbroken.tobytes(), 1)


@pytest.mark.parametrize("room", [0, 1, 3], ids=["for nothing", "for the manifest", "for two tiles"])
def test_a_full_disk_loses_only_the_unwritten_tiles(tmp_path, monkeypatch, unbroken, room):
    written = []

    def fsync(descriptor):
        if len(written) == room:
            os.ftruncate(descriptor, 20)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        written.append(descriptor)

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space.*repeat the call") as caught:
        patch.setattr(os, "fsync", fsync)
        resume(tmp_path)
    assert (caught.value.errno, len(contents(tmp_path))) == (errno.ENOSPC, room)
    error, computed = resume(tmp_path)
    assert (error.tobytes(), computed) == (unbroken.tobytes(), min(3, 4 - room))


def test_a_stopped_sweep_of_a_dithered_map_resumes(tmp_path):
    system = hs.System(hs.bernoulli(), nx.complete_graph(4), [0.5, 0.5, -0.5, -0.5])
    grid, stop = (system, np.linspace(0.1, 0.8, 32), np.linspace(0, 0.3, 8), 100, 20_000), threading.Event()
    with pytest.raises(hs.Stopped):
        hs.sweep(*grid, threads=1, checkpoint=tmp_path, stop=stop, progress=lambda *_: stop.set())
    assert 0 < len(list(tmp_path.glob("tile-*"))) < 32
    assert hs.sweep(*grid, checkpoint=tmp_path).error.tobytes() == hs.sweep(*grid).error.tobytes()


def test_a_manifest_left_half_written_is_no_obstacle(tmp_path):
    (tmp_path / ".manifest.json.0123abcd.partial").write_text('{"form')
    assert resume(tmp_path)[1] == 3


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda text: text[:50], "damaged manifest"),
        (lambda text: "[]", "damaged manifest"),
        (lambda text: text.replace('"dt": 0.02', '"dt": 0.03'), "damaged manifest"),
        (lambda text: json.dumps(json.loads(text) | {"format_version": 3}), "newer hetsync"),
    ],
)
def test_a_manifest_that_cannot_be_trusted_is_refused(finished, edit, message):
    manifest = finished / "manifest.json"
    manifest.write_text(edit(manifest.read_text()))
    before = contents(finished)
    with pytest.raises(ValueError, match=message):
        resume(finished)
    assert contents(finished) == before


@pytest.mark.parametrize("name", ["notes.json", "manifest.json"])
def test_other_files_and_folders_are_left_alone(tmp_path, name):
    (tmp_path / name).write_text('{"name": "my web page"}')
    before = contents(tmp_path)
    for path in (tmp_path, tmp_path / name):
        with pytest.raises(ValueError, match="not a checkpoint"):
            resume(path)
    assert contents(tmp_path) == before


def test_a_version_1_checkpoint_resumes(tmp_path):
    """The sample lacks its middle tile. Another processor may round that one differently."""
    folder = shutil.copytree(DATA / "checkpoint-v1", tmp_path / "copy")
    with pytest.warns(UserWarning, match="does not record motion"):
        error, computed = resume(folder)
        again = hs.sweep(**arguments(), checkpoint=folder)
    assert again.error.tobytes() == error.tobytes() and np.isnan(again.motion).all()
    saved = hs.load_result(DATA / "sweep-v1.npz").error
    assert computed == 1
    np.testing.assert_allclose(error, saved, rtol=1e-8)
    assert error.ravel()[16:].tobytes() == (DATA / "checkpoint-v1" / "tile-000002.bin").read_bytes()[32:]


def test_a_version_2_checkpoint_resumes(tmp_path):
    error, computed = resume(shutil.copytree(DATA / "checkpoint-v2", tmp_path / "copy"))
    assert computed == 1
    np.testing.assert_allclose(error, hs.load_result(DATA / "sweep-v2.npz").error, rtol=1e-8)
