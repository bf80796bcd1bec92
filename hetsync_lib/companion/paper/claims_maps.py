"""The paper's claims about Bernoulli and opto-electronic maps."""

from collections.abc import Iterator

import numpy as np

from ...answers.stability import boundary
from ...common.checks import FloatArray
from ...measure.in_step import tolerated_error
from . import evidence
from .ledger import Claim, judge, number_claim

_THREE, _FOUR = "03_bernoulli_maps#shows-", "04_optoelectronic_maps#shows-"


def bernoulli() -> Iterator[Claim]:
    """Claims about Fig. 5 and Supplementary Note 4."""
    measured, reach = evidence.chapter_comparison("bernoulli").simulated, evidence.REACH["bernoulli"]
    width = np.nan_to_num(measured.upper - measured.lower)
    left = width[[0, -1]] / width[measured.row(0)]
    yield Claim(
        key="bernoulli_simulated",
        statement="The simulated range of synchrony shrinks with |ε| (Fig. 5).",
        paper="shrinks",
        ours=f"{left[0]:.0%} and {left[1]:.0%} of its width is left at ε = ∓{reach:g}",
        rule="Over 5% narrower for both signs",
        verdict=judge(left.max() < 0.95),
        link=_THREE + "map",
    )
    survey = evidence.bernoulli_survey()
    lower, upper = (survey["curvatures"] > 0).mean(axis=0)
    inward = survey["inward"]  # by network, edge and sign of ε
    yield Claim(
        key="bernoulli_mostly",
        statement="c₂ is positive most of the time, but not always.",
        paper="mostly",
        ours=f"{lower:.0%} at the lower and {upper:.0%} at the upper transition, of {len(inward)} networks",
        rule="Over half, and not all",
        verdict=judge(min(lower, upper) > 0.5 and max(lower, upper) < 1),
        link=_THREE + "survey",
    )
    narrowing = inward.sum(axis=1, keepdims=True)
    statements = {
        "bernoulli_both_edges": ("Both edges of the stable range move inwards, on any network.", inward),
        "bernoulli_narrows": ("Overall that range narrows, on any network.", narrowing),
    }
    for key, (statement, moves) in statements.items():
        always, averaged = (moves > 0).all(axis=(1, 2)), (moves.sum(axis=2) > 0).all(axis=1)
        yield Claim(
            key=key,
            statement=statement,
            paper="all",
            ours=f"{always.sum()} of {len(inward)} networks; {averaged.sum()} if the moves for both signs are averaged",
            rule="All, for both ε = ±0.3",
            verdict=judge(always.all()),
            link="claims#shows-bernoulli",
        )


def optoelectronic_bounds() -> Iterator[Claim]:
    """Claims about Fig. 6 and the thresholds of Fig. 7."""
    system = evidence.default_case("optoelectronic").system
    window, link = evidence.true_edges(system.model), _FOUR + "psi"
    s = system.model.parameters["beta"] - window.value
    yield number_claim("s_plus", "Ψ(s) is negative below s⁺ (Fig. 6).", "3.47", s[0], window.stderr[0], link)
    yield number_claim("s_minus", "Ψ(s) is negative above s⁻.", "-3.47", s[1], window.stderr[1], link)
    link, words = _FOUR + "map", "Identical maps synchronize "
    sigma, stderr = np.divide(window, system.network.extremes)
    yield number_claim("sigma_minus", words + "above σ⁻.", "0.94", sigma[0], stderr[0], link)
    yield number_claim("sigma_plus", words + "below σ⁺.", "1.945", sigma[1], stderr[1], link)
    for matrix, suffix in (("projected", ""), ("full", "_full")):
        edges = boundary(system, [-0.4, 0, 0.4], projected=matrix == "projected")
        for name, edge in (("lower", edges.lower), ("upper", edges.upper)):
            yield Claim(
                key=f"opto_{name}_edge_falls{suffix}",
                statement=f"The {name} edge falls with |ε|, by the {matrix} matrix.",
                paper="falls",
                ours=_at_three(edge),
                rule="Lower at both ε = ±0.4",
                verdict=judge(max(edge[0], edge[2]) < edge[1]),
                link=link,
            )


def optoelectronic_panels() -> Iterator[Claim]:
    """Claims about Fig. 7(c–f), by both matrices and by the nonlinear network."""
    model, link = evidence.default_case("optoelectronic").system.model, _FOUR + "eigenvalues"
    bound = model.parameters["beta"] - evidence.true_edges(model).value[0]
    for matrix in ("projected", "full"):
        (c, d), (e, f) = evidence.probe_eigenvalues(matrix == "projected")[:, :, ::2]
        yield Claim(
            key=f"7c_{matrix}",
            statement=f"Fig. 7(c), {matrix} matrix: at σ = 0.936, Λ⁺ drops below s⁺ for either sign of ε.",
            paper="below s⁺",
            ours=_at_three(c),
            rule="Above our s⁺ at 0, below it at ±0.4",
            verdict=judge(max(c[0], c[2]) < bound < c[1]),
            link=link,
        )
        largest = np.abs([d, e]).max()
        yield Claim(
            key=f"7de_{matrix}",
            statement=f"Fig. 7(d, e), {matrix} matrix: the other extreme eigenvalue stays within bounds.",
            paper="|Λ| < s⁺",
            ours=f"|Λ| ≤ {largest:.3g}",
            rule="Below s⁺ at ε = 0 and ±0.4",
            verdict=judge(largest < bound),
            link=link,
        )
        yield Claim(
            key=f"7f_{matrix}",
            statement=f"Fig. 7(f), {matrix} matrix: at σ = 1.95, Λ⁻ starts below s⁻ and moves further out.",
            paper="below s⁻",
            ours=_at_three(f),
            rule="Below s⁻ at 0, and lower at ±0.4",
            verdict=judge(max(f[0], f[2]) < f[1] < -bound),
            link=link,
        )
    yield from _nonlinear_panels(tolerated_error(model))


def _nonlinear_panels(bar: float) -> Iterator[Claim]:
    (second, stderr), error = evidence.probe_dynamics()
    others = evidence.PROBE_SIZES != 0  # identical maps are too near their edges for one run to tell
    close, locked = (error < bar)[:, others], (second + 2 * stderr < 0)[:, others]
    exponents = ", ".join(f"{value:.3f}" for value in second[0, others]) + f" (± {stderr[0].max():.1g})"
    yield Claim(
        key="7cd_nonlinear",
        statement="Fig. 7(c, d), nonlinear network: at σ = 0.936 mismatch of either sign brings synchrony.",
        paper="in step",
        ours=f"At ε = −0.4, −0.1, 0.1, 0.4: E ≥ {error[0, others].min():.2g}; own rate {exponents}",
        rule="In step, with a negative own rate, at all four",
        verdict=judge((locked & close)[0].all()),
        link=_FOUR + "exponents",
    )
    yield Claim(
        key="7ef_nonlinear",
        statement="Fig. 7(e, f), nonlinear network: at σ = 1.95 no mismatch brings synchrony.",
        paper="never",
        ours=f"E ≥ {error[1, others].min():.2g} at ε = ±0.1, ±0.4",
        rule="Out of step at all four",
        verdict=judge(not close[1].any()),
        link=_FOUR + "exponents",
    )


def _at_three(values: FloatArray) -> str:
    return ", ".join(f"{value:.4g}" for value in values) + " at ε = −0.4, 0, 0.4"
