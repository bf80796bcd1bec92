"""A result is saved whole, with its inputs, in a file that NumPy alone can open."""

import errno
import json
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import hetsync_lib as hs

SAMPLE = Path(__file__).with_name("data") / "sweep-v1.npz"
ARRAYS = ("sigma", "epsilon", "error", "escaped", "motion", "at_rest", "delta", "initial", "edges")


@pytest.fixture(scope="module")
def system():
    graph = nx.Graph([("α", "b", {"weight": 2.0}), ("b", 3), (3, (4, 5))])
    return hs.System(hs.chua(), graph, [0.5, 0.5, -0.5, -0.5])


@pytest.fixture(scope="module")
def result(system):
    start = np.array([[0.1, 0, 0], [0.2, 0, 0], [0, 0.1, 0], [9, 0, 0]])
    found = hs.sweep(system, [0, 20, 25], [0, 0.1], transient=100, duration=50, seed=7, initial=start)
    assert found.escaped.any() and not found.escaped.all()
    return found


def test_a_result_comes_back_as_it_was_saved(result, tmp_path):
    result.save(path := tmp_path / "new folder" / "any.name")
    loaded = hs.load_result(path)
    for name in ARRAYS:
        np.testing.assert_array_equal(getattr(loaded, name), getattr(result, name), strict=True)
    assert loaded.settings == result.settings
    assert list(path.parent.iterdir()) == [path]


def test_numpy_alone_opens_it(result, tmp_path):
    result.save(tmp_path / "sweep.npz")
    with np.load(tmp_path / "sweep.npz", allow_pickle=False) as archive:
        saved = dict(archive)
    assert set(saved) == {*ARRAYS, "format", "format_version", "settings"}
    assert (saved["format"], saved["format_version"]) == ("hetsync-sweep", 2)
    assert saved["edges"].tolist() == [[0, 1, 2], [1, 2, 1], [2, 3, 1]]
    settings = json.loads(str(saved["settings"]))
    assert settings["labels"] == ["α", "b", "3", "(4, 5)"]
    assert (settings["seed"], settings["versions"]["numpy"]) == (7, np.__version__)


def test_the_saved_inputs_repeat_the_sweep(result, tmp_path):
    result.save(tmp_path / "sweep.npz")
    saved = hs.load_result(tmp_path / "sweep.npz")
    graph = nx.Graph()
    graph.add_weighted_edges_from(saved.edges)
    system = hs.System(hs.chua(**saved.settings["model"]["parameters"]), graph, saved.delta)
    options = {name: saved.settings[name] for name in ("transient", "duration", "dt", "seed")}
    again = hs.sweep(system, saved.sigma, saved.epsilon, initial=saved.initial, **options)
    np.testing.assert_array_equal(again.error, result.error)


def test_editing_the_settings_changes_nothing_else(system):
    first = hs.sweep(system, 20, 0, 0, 1)
    first.settings["model"]["parameters"].clear()
    first.settings["versions"].clear()
    assert system.model.parameters and hs.sweep(system, 20, 0, 0, 1).settings["versions"]


def test_the_version_1_sample_loads_whole_with_its_motion_unknown():
    sample = hs.load_result(SAMPLE)
    with np.load(SAMPLE) as stored:
        assert sample.settings == json.loads(str(stored["settings"]))
        for name in set(stored) & set(ARRAYS):
            np.testing.assert_array_equal(getattr(sample, name), stored[name], strict=True)
    assert (
        np.isnan(sample.motion).all() and not sample.at_rest.any() and "motion unknown at 24" in repr(sample)
    )


@pytest.mark.parametrize("version", [1, 2])
def test_the_samples_load_and_their_layout_is_part_of_todays(result, tmp_path, version):
    path = SAMPLE.with_name(f"sweep-v{version}.npz")
    sample = hs.load_result(path)
    assert (sample.error.shape, sample.initial.shape, sample.escaped.any()) == ((4, 6), (4, 3), False)
    assert sample.epsilon.tolist() == [-0.2, 0, 0.1, 0.2]
    assert sample.settings["model"]["parameters"] == {"a": 0.2, "b": 0.2, "c": 9}
    assert sample.settings.keys() <= result.settings.keys()
    result.save(tmp_path / "today.npz")
    with np.load(path) as old, np.load(tmp_path / "today.npz") as new:
        assert all(
            (array.dtype.kind, array.ndim) == (new[name].dtype.kind, new[name].ndim)
            for name, array in old.items()
        )
        assert version == 1 or set(old) == set(new)


def test_a_failed_save_keeps_the_earlier_file(result, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "sweep.npz").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        result.save(path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format_version": 3}, "version 3.*Upgrade"),
        ({"format": "something else"}, "Cannot read.*something else"),
        ({"format_version": [1, 1]}, "Cannot read"),
        ({"settings": "{"}, "Cannot read"),
        ({"error": np.array([{}])}, "Cannot read"),  # a pickle
    ],
)
def test_other_archives_are_refused(tmp_path, changes, message):
    with np.load(SAMPLE) as sample:
        np.savez(tmp_path / "other.npz", **dict(sample) | changes)
    with pytest.raises(ValueError, match=message):
        hs.load_result(tmp_path / "other.npz")


def test_a_damaged_file_is_refused_or_still_right(tmp_path):
    whole, sample, path = SAMPLE.read_bytes(), hs.load_result(SAMPLE), tmp_path / "damaged.npz"
    flipped = [whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :] for at in range(0, len(whole), 7)]
    refused = 0
    for content in [b"", whole[:-30], *flipped]:
        path.write_bytes(content)
        try:
            loaded = hs.load_result(path)
        except ValueError as error:
            refused += str(path) in str(error)
        else:
            assert loaded.settings == sample.settings
            assert all(
                np.array_equal(getattr(loaded, name), getattr(sample, name), equal_nan=True)
                for name in ARRAYS
            )
    assert refused > len(flipped) / 2


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ValueError, match="nowhere.npz"):
        hs.load_result(tmp_path / "nowhere.npz")
