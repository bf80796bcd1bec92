"""The report on one's own system: the measured answer first, and then the theory that explains it."""

from dataclasses import asdict, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...answers.caveats import orbit_fault, warn
from ...answers.design.goals import goal_named
from ...answers.design.questions import design_mismatch
from ...answers.design.results import Design
from ...answers.diagnosis import can_synchronize, check_assumptions
from ...answers.methods import Prediction, Simulation
from ...answers.second_order import transitions, verdicts
from ...common.checks import number, positive
from ...common.ranges import Boundary
from ...engine.doubts import run_doubts
from ...engine.profile import observed_variable
from ...measure.in_step import TOLERANCE
from ...measure.result import SweepResult
from ...systems.system import System, checked_sigma
from . import answer, beyond
from .case import Case
from .expectation import error_sentences, typical_coupling
from .explanation import design, spoken, theory_method
from .parameters import unset
from .plan import CONTOUR_LENGTH, CONTOUR_ROWS, EFFORTS, LENGTHS, Plan, edge_minutes, search_minutes
from .statement import statement
from .text import Text


class Report:
    """Will heterogeneity help this network? Each part is computed when first asked for, and displays itself.

    Within its time the report measures edges before maps, and coarse maps before fine ones. It says what it left out.

    Args:
        case: The system and its grid.
        epsilon: The size of the mismatch that is judged.
        sigma: A coupling at which to give the error, if the user has one.
        minutes: About how long the simulations may take in all.
        tolerance: The error that counts as in step, as a share of the attractor's size.
        plan: What to compute, as an earlier report saved it among its figures' parameters. It overrides ``minutes``.
        checkpoint: The folder of :meth:`error_map`'s checkpoint. The plan is kept there, and a rerun follows it.
        goal, effort: Those of :func:`design_mismatch`, for :attr:`best`. The plan may lower the effort; 0 is no search.
    """

    def __init__(
        self,
        case: Case,
        epsilon: float,
        sigma: Any = None,
        minutes: float = 15,
        tolerance: float = TOLERANCE,
        *,
        plan: Any = None,
        checkpoint: Any = None,
        goal: str = "in step",
        effort: float = 1,
    ) -> None:
        self._case, self.system, self.epsilon = case, case.system, epsilon
        self.sigma = None if unset(sigma) else number("sigma", checked_sigma(sigma))
        self.tolerance = positive("tolerance", tolerance)
        self._minutes = positive("minutes", minutes)
        self._plan = None if unset(plan) else Plan.parse(plan)
        self._checkpoint, self._goal = checkpoint, goal
        self._effort = effort and positive("effort", effort)
        goal_named(goal, self._goal_sigma)
        self._obstacle = ""
        self._said: set[str] = set()
        self._designs: dict[str, System] = {}

    @cached_property
    def plan(self) -> Plan:
        """What the report computes: the plan that was given, or the checkpoint's, or one that fits the minutes."""
        path = self._plan_file()
        plan = self._plan or (Plan.stored(path) if path else None)
        try:
            plan = plan or Plan.choose(self._case, self._minutes, self._effort)
        except ValueError:  # too stiff for any step, as the answer will say
            return Plan()
        if path and plan.length and not path.exists():
            plan.store(path)
        return plan

    @cached_property
    def measured(self) -> Boundary | None:
        """The range in step without and with the mismatch; ``None`` if even short runs take too long."""
        try:
            if self.plan.length:
                return self._method.boundary(self.system, [0, self.epsilon])
            needed = float(f"{2 * edge_minutes(self._case, 2, LENGTHS[-1]):.2g}")
            self._obstacle = f"Even short runs would need minutes of about {needed:,g}; raise it."
        except ValueError as refusal:  # too stiff for any step
            self._obstacle = str(refusal)
        return None

    @cached_property
    def case(self) -> Case:
        """The case with the plan, and with any end of its σ range that was left unset framing the measured edges."""
        case = replace(self._case, given=self._case.given | {"plan": asdict(self.plan)})
        if not (marks := self._marks()):
            return case
        low = case.sigma_min if not unset(case.given.get("sigma_min")) else float(f"{0.6 * min(marks):.2g}")
        high = case.sigma_max if not unset(case.given.get("sigma_max")) else float(f"{1.35 * max(marks):.2g}")
        return replace(case, sigma_min=low, sigma_max=high) if low < high else case

    @cached_property
    def answer(self) -> Text:
        """Whether the mismatch helps, measured, and the error to expect."""
        model, problem = self.system.model, statement(self.system, self.epsilon)
        sentences = [f"{self.system}, judged at ε = {self.epsilon:.3g}.", *run_doubts(model)]
        if self.measured is None:
            return self._text(
                [
                    *sentences,
                    f"There is no measured answer, only the theory below. {self._obstacle}",
                    *problem,
                ]
            )
        sentences += answer.verdict(self.measured, self.epsilon)
        with spoken(sentences):
            if model.diffusive and not self.system.node_parameters:
                stable = can_synchronize(model, self.system.network).intervals
                sentences += answer.close_but_unstable(self.measured, stable)
            sentences += self._locking()
        with spoken(sentences):
            sentences += self._error_to_expect()
            if (moved := self._method.step_check(self.system, self.measured)) is not None:
                sentences.append(answer.step_check(moved))
        run = f"{self.plan.length * self._case.duration:g}"
        sentences.append(
            f"In step means moving together, with an error in {observed_variable(model)} under {self.tolerance:.0%} of "
            f"the attractor's size. Each threshold is the mean over eight starts close to synchrony, in runs "
            f"that average over a time of {run}."
        )
        if self.plan.length < LENGTHS[0]:
            sentences[-1] += (
                f" A new plan with more minutes would allow {LENGTHS[0] * self._case.duration:g}."
            )
        return self._text([*sentences, *problem])

    @cached_property
    def stability(self) -> Text:
        """Whether identical nodes are linearly stable, and whether the Jacobian can be frozen."""
        sentences: list[str] = []
        with spoken(sentences):
            sentences.append(str(can_synchronize(self.system.model, self.system.network)))
            sentences.append(str(check_assumptions(self.system.model, self._case.seed)))
        return self._text(sentences)

    @cached_property
    def curvature(self) -> Text:
        """What second order says about this pattern."""
        if obstacle := self._theory_obstacle():
            return self._text([obstacle])
        sentences: list[str] = []
        method = theory_method(self.system.model)
        with spoken(sentences):
            for verdict in verdicts(self.system, method):
                sentences.append(str(verdict))
                if self.epsilon > verdict.reach / 2:
                    sentences[-1] += " The mismatch judged above is too large for this expansion."
            if method == "lyapunov":
                sentences.append(
                    "These values come from Lyapunov exponents. Their errors cover sampling only, and they leave "
                    "out the path through the mean, which can reverse the sign."
                )
        return self._text(sentences)

    @cached_property
    def design(self) -> Text:
        """The pattern with the lowest curvature at each transition, checked on the nonlinear network at the same ε."""
        if self._theory_obstacle():
            return Text(["No pattern is designed, for the reason given above."])
        sentences: list[str] = []
        model = self.system.model
        with spoken(sentences):
            for transition in transitions(model, self.system.network, theory_method(model)):
                best, summary = design(self.system, transition)
                sentences.append(summary)
                if best is not None:
                    self._designs[transition] = best
                    sentences += self._check(best)
        return self._text(sentences)

    @property
    def designs(self) -> dict[str, System]:
        """The systems that :attr:`design` speaks of, by transition."""
        _ = self.design
        return self._designs

    @cached_property
    def best(self) -> Design | Text:
        """The best pattern of this size on the nonlinear network or, if values were given, their best placement."""
        if not self.plan.effort and not self._effort:
            return Text(["No search was asked for."])
        if not self.plan.effort:
            needed = float(f"{search_minutes(self._case, EFFORTS[-1] * self._effort) / 0.8:.2g}")
            return Text([f"The search is left out: it would need about {needed:,g} more minutes."])
        system, sentences = self.system, list[str]()
        question: dict[str, Any] = {"epsilon": self.epsilon}
        if (values := self._case.given.get("node_values")) is not None:
            question = {"values": np.divide(values, np.mean(values) if system.parameter is None else 1)}
        folder = (
            None if unset(self._checkpoint) else Path(str(self._checkpoint)) / f"{self._case.name}_design"
        )
        with spoken(sentences):
            found = design_mismatch(
                system.model,
                system.network,
                system.mismatch,
                **question,
                goal=self._goal,
                sigma=self._goal_sigma,
                tolerance=self.tolerance,
                node_parameters=system.node_parameters,
                effort=self.plan.effort,
                duration=self._case.duration,
                seed=self._case.seed,
                checkpoint=folder,
            )
            # The report's time is that of the mean node, but the parts keep the user's own numbers.
            return (
                found
                if values is None
                else replace(found, values=np.sort(values)[found.values.argsort().argsort()])
            )
        return Text(sentences)

    @property
    def _goal_sigma(self) -> float | None:
        return self.sigma if self._goal in ("error", "rate") else None

    def error_map(
        self, scheduler: Any = None, checkpoint: Any = None
    ) -> tuple[SweepResult | None, dict[str, Boundary], Text]:
        """Return the finest map that there is time for, the edges to draw on it, and what was left out."""
        if unset(self._checkpoint) and not unset(checkpoint):
            self._adopt(checkpoint)
        if not self.plan.length or self.measured is None:
            return None, {}, Text(["The map is left out too."])
        case, sentences = self.case, []
        columns = min(self.plan.columns, case.resolution) if unset(scheduler) else case.resolution
        if not columns:
            return None, {}, Text([f"The map is left out: it would take {case.minutes:,.2g} more minutes."])
        if columns < case.resolution:
            sentences.append(
                f"The map has {columns} columns; {case.resolution} would take {case.minutes:,.2g} minutes."
            )
            case = replace(case, resolution=columns, name=f"{case.name}_{columns}")
        if any(not case.sigma_min <= mark <= case.sigma_max for mark in self._marks()):
            sentences.append(
                "The answer speaks of couplings outside the sigma_min and sigma_max that were given."
            )
        result = case.sweep(scheduler, self._checkpoint if unset(checkpoint) else checkpoint)
        boundaries = {"simulation": self.measured}
        if not self.plan.contour:
            sentences.append("The predicted contour is left out, for lack of time.")
        elif self.system.model.diffusive:
            rows = np.linspace(-case.epsilon_max, case.epsilon_max, CONTOUR_ROWS)
            method = Prediction(CONTOUR_LENGTH * case.duration, case.seed, tolerance=self.tolerance)
            with spoken(sentences):
                boundaries["prediction"] = method.boundary(self.system, rows)
                warn(*method.faults(self.system, rows))
        return result, boundaries, self._text(sentences)

    def _plan_file(self) -> Path | None:
        return (
            None if unset(self._checkpoint) else Path(str(self._checkpoint)) / f"{self._case.name}_plan.json"
        )

    def _adopt(self, checkpoint: Any) -> None:
        """Take up a checkpoint that is named only now. If it has another plan, its map needs that plan's edges."""
        own, self._checkpoint = self.plan, checkpoint
        path = self._plan_file()
        self._plan = (Plan.stored(path) if path else None) or own
        del self.plan
        if self._plan != own:
            self._said.clear()
            for part in ("measured", "case", "answer", "best"):
                vars(self).pop(part, None)

    @property
    def _method(self) -> Simulation:
        return Simulation(self.plan.length * self._case.duration, self._case.seed, tolerance=self.tolerance)

    def _marks(self) -> list[float]:
        """The couplings that the answer speaks of."""
        rows = self.measured.intervals if self.measured else []
        edges = [edge for row in rows for pair in row for edge in pair]
        return [mark for mark in [*edges, self.sigma or 0] if 0 < mark < np.inf]

    def _locking(self) -> list[str]:
        methods = beyond.phase_methods(
            self.system.model, self.plan.length * self._case.duration, self._case.seed
        )
        if methods and not self.plan.phases:
            return ["The threshold of phase locking is left out, for lack of time."]
        return beyond.phases(self.system, self.epsilon, methods) if methods else []

    def _error_to_expect(self) -> list[str]:
        """Measure the error, and what distant starts do, at the user's coupling or at one that is well in step."""
        assert self.measured is not None
        sigma = typical_coupling(self.measured, self.epsilon) if self.sigma is None else self.sigma
        if sigma is None:
            return []
        span = min(1.0, self.plan.length) * self._case.duration
        errors = error_sentences(self.system, sigma, self.epsilon, span, self._case.seed, self.tolerance)
        sentence = f"At {'' if self.sigma is None else 'your '}σ = {sigma:g}, {errors}"
        if not any(low.sigma < sigma < high.sigma for low, high in self.measured.edges(self.epsilon)):
            return [sentence]
        if not self.plan.starts:
            return [sentence, "Distant starts are left out, for lack of time."]
        return [
            sentence,
            *beyond.distant_starts(self.system, sigma, self.epsilon, self._method, self.plan.starts),
        ]

    def _theory_obstacle(self) -> str:
        system, sentences = self.system, list[str]()
        with spoken(sentences):
            system.require_linear()
            if not transitions(system.model, system.network, theory_method(system.model)):
                return (
                    "Identical nodes have no transition here, so the second-order theory has nothing to say."
                )
            if orbit_fault(system):
                moves = f"{system.model.name!r} is not chaotic, and mismatch moves its orbit."
                return f"The second-order theory is left out. {system.blind_spot or moves}"
            return ""
        return sentences[0]

    def _check(self, best: System) -> list[str]:
        low, high = best.epsilon_limits
        if not low < self.epsilon < high:
            return ["It cannot be tried at this ε, which would make a frequency negative."]
        if self.measured is None or len(self._designs) > self.plan.designs:
            return ["There was no time to try it on the nonlinear network."]
        found = self._method.boundary(best, [self.epsilon])
        yours, theirs = (
            each.describe(self.epsilon).replace("*", " (still moving)") for each in (self.measured, found)
        )
        return [
            f"Measured at the same ε, it is in step for {theirs}, while your pattern is in step for {yours}."
        ]

    def _text(self, sentences: list[str]) -> Text:
        """Say each thing once in the whole report."""
        new = [sentence for sentence in dict.fromkeys(sentences) if sentence not in self._said]
        self._said.update(new)
        return Text(new or ["See above."] if sentences else [])
