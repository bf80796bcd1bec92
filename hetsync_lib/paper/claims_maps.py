"""The paper's claims about Bernoulli and opto-electronic maps."""

from collections.abc import Iterator

import numpy as np

from ..checks import FloatArray
from ..orbit import attractor_size
from ..simulation.in_step import TOLERANCE as SYNCHRONIZED
from ..stability import boundary
from . import evidence
from .ledger import Claim, judge, number_claim

_THREE, _FOUR = "03_bernoulli_maps#shows-", "04_optoelectronic_maps#shows-"


def bernoulli() -> Iterator[Claim]:
    """Claims about Fig. 5 and Supplementary Note 4."""
    simulated = evidence.chapter_comparison("bernoulli").simulated
    width = np.nan_to_num(simulated.upper - simulated.lower)
    left = max(width[0], width[-1]) / width[4]
    yield Claim(
        "bernoulli_simulated", "The simulated range of synchrony shrinks with |ε| (Fig. 5).", "shrinks",
        f"{width[0] / width[4]:.0%} and {width[-1] / width[4]:.0%} of its width is left "
        f"at ε = ∓{evidence.REACH['bernoulli']:g}",
        "Over 5% narrower for both signs", judge(left < 0.95), _THREE + "map",
    )  # fmt: skip
    survey = evidence.bernoulli_survey()
    lower, upper = (survey["curvatures"] > 0).mean(axis=0)
    yield Claim(
        "bernoulli_mostly", "c₂ is positive most of the time, but not always.", "mostly",
        f"{lower:.0%} at the lower and {upper:.0%} at the upper transition, of {len(survey['inward'])} networks",
        "Over half, and not all", judge(min(lower, upper) > 0.5 and max(lower, upper) < 1), _THREE + "survey",
    )  # fmt: skip
    inward = survey["inward"]  # by network, edge and sign of ε
    always, narrows = (inward > 0).all(axis=(1, 2)).mean(), (inward.sum(axis=1) > 0).all(axis=1).mean()
    averaged, link = (inward.sum(axis=(1, 2)) > 0).mean(), "claims#shows-bernoulli"
    yield Claim(
        "bernoulli_both_edges", "Both edges of the linearly stable range move inwards, on any network.", "all",
        f"{always:.0%} of the networks, for both ε = ±0.3", "All; with conditions if three quarters",
        judge(always == 1, always >= 0.75), link,
    )  # fmt: skip
    yield Claim(
        "bernoulli_narrows", "Overall that range narrows, on any network.", "all",
        f"{narrows:.0%} for both ε = ±0.3; {averaged:.0%} on average over the two signs",
        "All; with conditions if three quarters on average", judge(narrows == 1, averaged >= 0.75), link,
    )  # fmt: skip


def optoelectronic_bounds() -> Iterator[Claim]:
    """Claims about Fig. 6 and the thresholds of Fig. 7."""
    system = evidence.default_case("optoelectronic").system
    (low, high), (low_error, high_error) = evidence.true_edges(system.model)
    beta, (gamma_min, gamma_max) = system.model.parameters["beta"], system.network.extremes
    yield number_claim(
        "s_plus", "Ψ(s) is negative below s⁺ (Fig. 6).", "3.47", beta - low, low_error, _FOUR + "psi"
    )
    yield number_claim(
        "s_minus", "Ψ(s) is negative above s⁻.", "-3.47", beta - high, high_error, _FOUR + "psi"
    )
    link, words = _FOUR + "map", "Identical maps synchronize "
    yield number_claim(
        "sigma_minus", words + "above σ⁻.", "0.94", low / gamma_min, low_error / gamma_min, link
    )
    yield number_claim(
        "sigma_plus", words + "below σ⁺.", "1.945", high / gamma_max, high_error / gamma_max, link
    )
    edges = boundary(system, [-0.4, 0, 0.4])
    for name, edge in (("lower", edges.lower), ("upper", edges.upper)):
        yield Claim(
            f"opto_{name}_edge_falls", f"The {name} edge falls with |ε|, by the projected matrix.", "falls",
            _at_three(edge), "Lower at both ε = ±0.4", judge(max(edge[0], edge[2]) < edge[1]), link,
        )  # fmt: skip


def optoelectronic_panels() -> Iterator[Claim]:
    """Claims about Fig. 7(c–f), by both matrices and by the nonlinear network."""
    model, link = evidence.default_case("optoelectronic").system.model, _FOUR + "eigenvalues"
    bound = model.parameters["beta"] - evidence.true_edges(model).value[0]
    for matrix in ("projected", "full"):
        (c, d), (e, f) = evidence.probe_eigenvalues(matrix == "projected")[:, :, ::2]
        yield Claim(
            f"7c_{matrix}", f"Fig. 7(c), {matrix} matrix: at σ = 0.936, Λ⁺ drops below s⁺ for either sign of ε.",
            "below s⁺", _at_three(c), f"Above our s⁺ = {bound:.4g} at 0, below it at ±0.4",
            judge(max(c[0], c[2]) < bound < c[1]), link,
        )  # fmt: skip
        largest = np.abs([d, e]).max()
        yield Claim(
            f"7de_{matrix}", f"Fig. 7(d, e), {matrix} matrix: the other extreme eigenvalue stays within bounds.",
            "|Λ| < s⁺", f"|Λ| ≤ {largest:.3g}", "Below s⁺ at ε = 0 and ±0.4", judge(largest < bound), link,
        )  # fmt: skip
        yield Claim(
            f"7f_{matrix}", f"Fig. 7(f), {matrix} matrix: at σ = 1.95, Λ⁻ starts below s⁻ and moves further out.",
            "below s⁻", _at_three(f), "Below s⁻ at 0, and lower at ±0.4", judge(max(f[0], f[2]) < f[1] < -bound), link,
        )  # fmt: skip

    (second, stderr), error = evidence.probe_dynamics()
    close, locked = error < SYNCHRONIZED * attractor_size(model)[0], second + 2 * stderr < 0
    exponents = ", ".join(f"{value:.3f}" for value in second[0]) + f" (± {stderr[0].max():.1g})"
    others, near = evidence.PROBE_SIZES != 0, np.abs(evidence.PROBE_SIZES) == 0.1
    yield Claim(
        "7cd_nonlinear", "Fig. 7(c, d), nonlinear network: at σ = 0.936 mismatch of either sign brings synchrony.",
        "in step", f"Second exponent {exponents} at ε = −0.4, −0.1, 0, 0.1, 0.4; E ≥ {error[0, others].min():.2g}",
        "Exponent negative and E within the rule; with conditions if the exponent is negative at ±0.1",
        judge((locked & close)[0, others].all(), locked[0, near].all()), _FOUR + "exponents",
    )  # fmt: skip
    # Identical maps are too near their edge at this coupling for one run to tell.
    errors, exponent = error[1, others], second[1, others]
    yield Claim(
        "7ef_nonlinear", "Fig. 7(e, f), nonlinear network: at σ = 1.95 no mismatch brings synchrony.", "never",
        f"E ≥ {errors.min():.2g} at ε = ±0.1, ±0.4; second exponent {exponent.min():.2f} to {exponent.max():.2f}",
        "E outside the rule throughout", judge(not close[1, others].any()), _FOUR + "exponents",
    )  # fmt: skip


def _at_three(values: FloatArray) -> str:
    return ", ".join(f"{value:.4g}" for value in values) + " at ε = −0.4, 0, 0.4"
