"""A verdict that changes is news: it must be looked at, and the book's prose with it."""

import json
from pathlib import Path

import numpy as np
import pytest

from hetsync_lib.companion.paper import evidence
from hetsync_lib.companion.paper.claims import ledger
from hetsync_lib.companion.paper.ledger import CONDITIONAL, DIFFERS, REPRODUCED, number_claim

ROOT = Path(__file__).parents[3]
VERDICTS = {
    REPRODUCED: """
        threshold_lyapunov one_transition complex_pair traceless
        chua_local_negative_u chua_local_widens chua_local_second_order
        chua_frequency_negative_u chua_frequency_widens chua_frequency_second_order
        bernoulli_simulated bernoulli_mostly bernoulli_freezing
        s_plus s_minus sigma_minus sigma_plus opto_upper_edge_falls
        opto_lower_edge_falls_full opto_upper_edge_falls_full
        7c_full 7de_projected 7de_full 7f_projected 7f_full 7ef_nonlinear
    """,
    CONDITIONAL: """
        chua_local_any_curvature chua_frequency_any_curvature chua_frequency_any_helps
    """,
    DIFFERS: """
        threshold_frozen chua_local_contour chua_frequency_contour bernoulli_both_edges bernoulli_narrows
        opto_lower_edge_falls 7c_projected 7cd_nonlinear
        chua_local_any_helps chua_local_any_measured chua_frequency_any_measured
        chua_frequency_freezing rossler_x_freezing rossler_y_freezing
    """,
}


@pytest.fixture(scope="module")
def claims():
    return [claim for topic in ledger().values() for claim in topic]


def test_no_verdict_has_changed(claims):
    expected = {key: verdict for verdict, keys in VERDICTS.items() for key in keys.split()}
    assert {claim.key: claim.verdict for claim in claims} == expected


def test_every_claim_links_to_an_anchor_just_before_a_code_cell(claims):
    for page, anchor in {tuple(claim.link.split("#")) for claim in claims}:
        cells = json.loads(next(ROOT.glob(f"[bn]*/{page}.ipynb")).read_text(encoding="utf-8"))["cells"]
        [at] = [i for i, cell in enumerate(cells) if f'id="{anchor}"' in "".join(cell["source"])]
        assert cells[at + 1]["cell_type"] == "code"


def test_a_condition_is_named_wherever_one_is_needed(claims):
    assert all("Condition: " in claim.rule for claim in claims if claim.verdict == CONDITIONAL)


def test_the_readme_counts_the_verdicts_as_the_ledger_does():
    counts = [len(keys.split()) for keys in VERDICTS.values()]
    sentence = "{} are reproduced, {} hold under a named condition, and {} differ".format(*counts)
    assert sentence in " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())


def test_theory_comes_within_three_percent_of_the_measured_edge_of_chapter_2():
    comparison = evidence.chapter_comparison("chua_frequency")
    assert comparison.distances("prediction").mean() < 0.03 < comparison.distances("eigenvalue").mean()


def test_a_verdict_follows_from_the_value():
    assert [number_claim("", "", "6.00", value, None, "").verdict for value in (5.95, 5.9)] == [
        REPRODUCED,
        DIFFERS,
    ]


def test_the_lyapunov_boundary_is_nearer_the_simulated_edge_than_the_frozen_one():
    comparisons = evidence.simulated_survey("chua_frequency").values()
    theories = ("lyapunov", "eigenvalue")
    lyapunov, frozen = (np.mean([c.distances(name).mean() for _, c in comparisons]) for name in theories)
    assert lyapunov < 0.08 < frozen
    for system, comparison in comparisons:
        stable = comparison.predicted["lyapunov"]
        assert stable.lower[stable.row(0)] * system.network.eigenvalues[0] == pytest.approx(5.99, rel=0.02)


def test_mismatch_raises_the_measured_threshold_of_a_star_and_of_a_complete_graph():
    survey = evidence.simulated_survey("chua_frequency")
    for name in ("star of 6", "complete 6"):
        _, found = survey[name]
        assert "hurts" in found.effects and found.shifts().min() > 0 and found.shifts("full").min() > 0
        assert found.shifts("eigenvalue").max() < 1e-6
