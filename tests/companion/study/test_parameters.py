import numpy as np
import pytest

import hetsync_lib as hs
from hetsync_lib.companion.study.parameters import parse_network, parse_numbers

GIVEN = {
    "network": "complete:3", "model": "bernoulli", "model_options": None, "mismatch": "a", "values": None,
    "delta": None, "symmetrize": False, "largest_component": "false", "weighted": True, "read_options": None,
    "values_options": None, "epsilon_max": None, "resolution": 8, "seed": 0,
}  # fmt: skip
MODELS = {"bernoulli": hs.bernoulli}


@pytest.mark.parametrize(
    ("text", "nodes", "edges"),
    [
        ("path:5", 5, 4),
        ("ring:5", 5, 5),
        ("star:5", 5, 4),
        ("complete:5", 5, 10),
        ("karate", 34, 78),
        ("[[0, 1], [1, 2]]", 3, 2),
        ("[[0, 2], [2, 0]]", 2, 1),
        ("[[0, 1, 1], [1, 0, 0], [1, 0, 0]]", 3, 2),
    ],
)
def test_networks_by_name_or_list(text, nodes, edges):
    network = parse_network(text)
    assert (len(network), network.edge_count) == (nodes, edges)


def test_random_networks_follow_their_seed():
    first, again, other = (
        parse_network(name).laplacian for name in ("random:9:1", "random:9:1", "random:9:2")
    )
    assert (first == again).all() and (first != other).any()


def test_boundaries_too_dear_for_a_network_are_left_out_aloud(monkeypatch):
    """The cost is set here, since a fast machine could afford the exponents."""
    monkeypatch.setattr("hetsync_lib.companion.study.budget._seconds_per_time", lambda *_: 1.0)
    case = hs.paper_case("chua_frequency", "path:300", resolution=4)
    with pytest.warns(UserWarning, match="too large for the (eigenvalue|lyapunov) boundary"):
        assert list(case.boundaries()) == ["perturbation"]


def test_parameters_may_arrive_as_text():
    case = hs.paper_case(
        "bernoulli", "complete:4", "[0.5, -5e-1, 0.5, -0.5]", "1e-1", "None", "0.1", "20", "50", "3"
    )
    assert case.system.delta.tolist() == [0.5, -0.5, 0.5, -0.5]
    assert (case.sigma[0], len(case.sigma), case.epsilon[-1], case.duration, case.seed) == (
        0.1,
        20,
        0.1,
        50,
        3,
    )
    assert case.sigma_max > 3 / 4 and 0 in case.epsilon


def test_the_default_map_is_at_least_80_by_60_and_scales_with_the_weights():
    light, heavy = (hs.paper_case("chua_local", weight * (1 - np.eye(3))) for weight in (1, 1e6))
    assert len(light.sigma) >= 80 and len(light.epsilon) >= 60
    assert heavy.sigma == pytest.approx(light.sigma / 1e6)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"network": "rign:5"}, "no file here and no known name"),
        ({"delta": "[__import__('os').getpid()]"}, "must be real numbers"),
        ({"sigma_min": 2, "sigma_max": 1}, "empty"),
        ({"resolution": 0}, "resolution"),
        ({"epsilon_max": 5}, "frequency"),
    ],
)
def test_bad_parameters_are_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        hs.paper_case("bernoulli", **change)


def test_node_values_set_the_nominal_parameter_and_the_mismatch(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\nc,a\na,b\nb,c\n")
    (tmp_path / "values.csv").write_text("node,slope\na,2.1\nb,2.2\nc,2.6\n")
    files = {"network": str(tmp_path / "edges.csv"), "values": str(tmp_path / "values.csv")}
    case, epsilon = hs.own_case(MODELS, GIVEN | files)
    slopes = case.system.model.parameters["a"] + epsilon * case.system.delta
    assert dict(zip(case.system.network.labels, slopes, strict=True)) == pytest.approx(
        {"a": 2.1, "b": 2.2, "c": 2.6}
    )
    assert case.epsilon_max > epsilon


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"model": "bernouli"}, "Unknown model"),
        ({"model_options": '{"b": 1}'}, "model_options"),
        ({"values": "[1, 2, 3]", "delta": "random"}, "only one"),
    ],
)
def test_bad_systems_of_ones_own_are_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        hs.own_case(MODELS, GIVEN | change)


def test_a_maps_mean_frequency_changes_the_map():
    case, _ = hs.own_case(MODELS, GIVEN | {"mismatch": "frequency", "values": [1.5, 1.6, 1.4]})
    assert hs.stable_intervals(case.system, 0) == [pytest.approx(((2 - 1 / 1.5) / 3, (2 + 1 / 1.5) / 3))]


@pytest.mark.parametrize("delta", [{"b": 0.7071, "a": -0.7071}, '{"b": 0.7071, "a": -0.7071}'])
def test_a_labelled_delta_is_matched_by_label(delta):
    assert hs.paper_case("bernoulli", [("a", "b")], delta).system.delta == pytest.approx(
        [-0.7071, 0.7071], 1e-4
    )


def test_labels_are_not_dropped_where_no_network_can_match_them():
    with pytest.raises(ValueError, match="labels would be lost"):
        parse_numbers("values", {"b": 1, "a": 2})


def test_read_options_apply_to_a_typed_network_too():
    with pytest.raises(ValueError, match="symmetrize=True.*read_options"):
        parse_network("[[0, 0, 2], [0, 0, 4], [0, 0, 0]]")
    network = parse_network("[[0, 0, 2], [0, 0, 4], [0, 0, 0]]", '{"symmetrize": true}')
    assert network.adjacency.toarray()[2].tolist() == [1, 2, 0]
    assert parse_network(network, {"weighted": "false"}).adjacency.max() == 1
    assert parse_network("[[5, 6], [6, 7], [5, 6]]", {"repeats": "sum"}).adjacency[0, 1] == 2


def test_typed_pairs_have_their_nodes_sorted():
    assert parse_network('[["c", "a"], ["a", 7]]').labels == [7, "a", "c"]
