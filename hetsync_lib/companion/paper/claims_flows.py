"""The paper's claims about Chua circuits and Rössler flows."""

from collections import Counter
from collections.abc import Iterator
from itertools import compress

import numpy as np

from ...answers.caveats import EXACT, edge_error
from ...answers.stability import stable_window
from ...theory.curvature import curvature_contribution
from ...theory.frozen import freeze
from ...theory.matrices import project_mismatch
from . import evidence
from .ledger import Claim, judge, number_claim

_ONE, _TWO = "01_local_mismatches#shows-", "02_frequency_mismatches#shows-"
#: For each kind of mismatch: where its chapter shows things, and the paper's numbers for its two figures.
_KINDS = {"chua_local": (_ONE, 1, 2), "chua_frequency": (_TWO, 3, 4)}


def identical_chua() -> Iterator[Claim]:
    """Claims about identical circuits and the matrices of the theory."""
    system = evidence.default_case("chua_local").system
    (low, high), (error, _) = evidence.true_edges(system.model)
    [(frozen_low, _)] = stable_window(system.model, "eigenvalue")
    statement, link = "Identical Chua circuits synchronize above this ζ, by ", _ONE + "threshold"
    yield number_claim("threshold_lyapunov", statement + "the Lyapunov exponent.", "6.00", low, error, link)
    yield number_claim(
        "threshold_frozen", statement + "the printed constant F.", "6.00", frozen_low, None, link
    )
    yield Claim(
        key="one_transition",
        statement="They have no upper transition.",
        paper="none",
        ours="none" if high == np.inf else f"at ζ = {high:.3g}",
        rule="No second zero of the Lyapunov exponent in the range searched",
        verdict=judge(high == np.inf),
        link=link,
    )
    values = np.linalg.eigvals(freeze(system.model).block(np.geomspace(1e-3, 1e4, 2000)))
    pair = np.take_along_axis(values, values.real.argmax(axis=1)[:, None], axis=1).imag != 0
    yield Claim(
        key="complex_pair",
        statement="The critical eigenvalues of F − ζH are a complex pair.",
        paper="every ζ > 0",
        ours=f"{pair.mean():.0%} of 2,000 ζ from 0.001 to 10,000",
        rule="All",
        verdict=judge(pair.all()),
        link=_TWO + "curvature",
    )
    mixing = project_mismatch(system.network, system.delta)
    worst = max(abs(np.trace(mixing)), np.abs(mixing - mixing.T).max())
    yield Claim(
        key="traceless",
        statement="The projected mismatch matrix is symmetric and has no trace.",
        paper="0",
        ours=f"{worst:.0e}",
        rule="Below 1e-12",
        verdict=judge(worst < 1e-12),
        link=_ONE + "matrix",
    )


def mismatched_chua(name: str) -> Iterator[Claim]:
    """Claims about one kind of mismatch: ``"chua_local"`` or ``"chua_frequency"``."""
    link, curve, _ = _KINDS[name]
    system = evidence.default_case(name).system
    others = 6 + np.geomspace(1e-3, 1e4, 2000)
    largest = curvature_contribution(system.model, 6.0, others, system.mismatch).max()
    yield Claim(
        key=f"{name}_negative_u",
        statement=f"U is negative for every ζₖ above 6 (Fig. {curve}).",
        paper="U < 0",
        ours=f"U ≤ {largest:.3g}",
        rule="Negative at 2,000 ζₖ up to 10,000",
        verdict=judge(largest < 0),
        link=link + "curvature",
    )
    yield from _any_network(name)
    yield from _error_map(name)


def _any_network(name: str) -> Iterator[Claim]:
    """The conditions come from the theory: the pole of U, and the want of a stronger mode for frequencies."""
    outcomes = [outcome for family in evidence.topology_outcomes(name).values() for outcome in family]
    simple = "γ₁ is not repeated", [outcome.simple for outcome in outcomes]
    incomplete = "the network is not complete", [not outcome.complete for outcome in outcomes]
    condition = simple if name == "chua_local" else incomplete
    yield _on_every_network(
        f"{name}_any_curvature",
        "By the projected matrix, c₂ is negative for any topology and any mismatches.",
        "All",
        [outcome.curved for outcome in outcomes],
        *condition,
    )
    yield _on_every_network(
        f"{name}_any_helps",
        "By the projected matrix, synchrony is more stable on any network, for either sign of ε.",
        "All, at a small and a large ε",
        [outcome.small and outcome.large for outcome in outcomes],
        *condition,
    )
    effects = Counter(
        effect for _, found in evidence.simulated_survey(name).values() for effect in found.effects
    )
    yield Claim(
        key=f"{name}_any_measured",
        statement="The nonlinear network needs less coupling on any network, for either sign of ε.",
        paper="all",
        ours=f"Clearly less in {effects['helps']} of {effects.total()} cases, and clearly more in {effects['hurts']}",
        rule=f"Less in all, at ε = ±{evidence.REACH[name]:g}",
        verdict=judge(effects["helps"] == effects.total()),
        link="claims#shows-survey",
    )


def _on_every_network(
    key: str, statement: str, rule: str, passed: list[bool], condition: str, meets: list[bool]
) -> Claim:
    selected = list(compress(passed, meets))
    return Claim(
        key=key,
        statement=statement,
        paper="all",
        ours=f"{sum(passed)} of {len(passed)} networks; under the condition, {sum(selected)} of {len(selected)}",
        rule=f"{rule}. Condition: {condition}",
        verdict=judge(all(passed), all(selected)),
        link="claims#shows-topologies",
    )


def _error_map(name: str) -> Iterator[Claim]:
    link, _, figure = _KINDS[name]
    comparison = evidence.chapter_comparison(name)
    reach = evidence.REACH[name]
    measured = comparison.simulated
    first, identical, last = measured.lower[[0, measured.row(0), -1]]
    yield Claim(
        key=f"{name}_widens",
        statement=f"The simulated range of synchrony widens with |ε| (Fig. {figure}).",
        paper="widens",
        ours="; ".join(f"{measured.describe(size)} at ε = {size:g}" for size in (-reach, 0, reach)),
        rule="Over 5% lower for both signs",
        verdict=judge(max(first, last) < 0.95 * identical),
        link=link + "map",
    )
    misses = comparison.distances("eigenvalue")
    yield Claim(
        key=f"{name}_contour",
        statement=f"The eigenvalue contour predicts the simulated edge (Fig. {figure}).",
        paper="well",
        ours=f"Up to {misses.max():.0%} off; {misses[0]:.0%} and {misses[-1]:.0%} at ε = ∓{reach:g}",
        rule="Within 5% in every row",
        verdict=judge(misses.max() <= 0.05),
        link="claims#shows-edges",
    )
    wanted, words = (1.0, "for small |ε|") if name == "chua_local" else (0.2, "to |ε| ≈ 0.2")
    close, loose = (evidence.second_order_reach(name, tolerance) for tolerance in (0.02, 0.05))
    yield Claim(
        key=f"{name}_second_order",
        statement=f"The second-order contour follows the eigenvalues' (Fig. {figure}).",
        paper=words,
        ours=f"Within 2% to |ε| = {close:.2g}, within 5% to {loose:.2g}",
        rule=f"Within 5% to |ε| = {wanted:g}",
        verdict=judge(loose >= wanted),
        link=link + "map",
    )


def freezing() -> Iterator[Claim]:
    """Claims that the Jacobian may be taken as constant."""
    labels = {
        "chua_frequency": "Chua circuits",
        "rossler_x": "Rössler flows coupled in x",
        "rossler_y": "Rössler flows coupled in y",
        "bernoulli": "Bernoulli maps",
    }
    for name, label in labels.items():
        model = evidence.default_case(name).system.model
        frozen = stable_window(model, "eigenvalue")
        worst = edge_error(stable_window(model), frozen)
        edges, errors = evidence.true_edges(model)
        noise = max(
            f * error / edge**2 for f, edge, error in zip(frozen[0], edges, errors, strict=True) if f < np.inf
        )
        yield Claim(
            key=f"{name}_freezing",
            statement=f"The Jacobian of {label} can be frozen.",
            paper="valid",
            ours=f"The right transitions, the worst of them {worst:.1%} ± {noise:.1%} off"
            if worst < np.inf
            else "The wrong transitions",
            rule="Every threshold within 1%",
            verdict=judge(worst <= EXACT),
            link="06_assumptions#shows-frozen",
        )
