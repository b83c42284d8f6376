"""One load step. ELPLAN's iteration and Newton's differ only in the matrix, so one loop serves both.

ELPLAN solves K u = F + Fp with the elastic K and the initial-strain loads Fp of the last plastic strains
(AFFDL-TR-72-97, section III). As Fp = K u - internal forces, that is the step K du = residual.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from jointfem.arrays import Floats, Ints
from jointfem.solver.anderson import AndersonAcceleration
from jointfem.solver.assembly import Assembly, LoadLevel, ModuliByBlock, State
from jointfem.solver.blocks import Block
from jointfem.solver.collapse import has_collapsed, is_folding
from jointfem.solver.patch import patch_of
from jointfem.solver.stiffness import Stiffness

TOLERANCE = 1e-6
"""On the norm of the out-of-balance forces, relative to the load."""
ROUGH_TOLERANCE, _PATIENCE = 5e-4, 8
"""A rough step settles for this after so many iterations. What is left by then lies in a few yielding elements."""
_MOST_PATCHES = 4  # In one step.
_PATCH_GAIN = 0.005  # A patch is balanced to this share of the whole's residual.
_FADING = 0.8  # Of a point's share of the secant, in each iteration.
_CUT = 0.6  # A step that is cut to less than this share shows that its matrix will not do.
# After so many in one step, Anderson's method gets its time on each factor, however the steps are cut.
_EAGER_FACTORS = 5
_NEAR_EQUILIBRIUM = 1e-3
_STALLED = 0.9  # The residual's ratio from one iteration to the next.
_PACE = {False: (4, 7), True: (5, 11)}
"""By whether it is wary: the least iterations on a factor, and a new one's cost with its own, in those on the old."""
_MOST_FACTORISATIONS = 30
_FOR_CONTACT = 60  # More of them: a long crack's faces part a few points at a time, however short the step.
_ASTRAY, _MOST_WHEN_FOLDING = 0.01, 10  # Once elements are folding, such a residual does not come back.
_MOST_ITERATIONS = {"auto": 200, "newton": 40, "initial-strain": 600, "unaccelerated": 3000}


class StepFailed(Exception):
    """This step found no stable equilibrium; a shorter one may.

    `flowed` says that the body ran away or passed the limit of strain, and `unstable` that it lost its stiffness.
    """

    def __init__(self, flowed: bool = False, unstable: bool = False) -> None:
        self.flowed, self.unstable = flowed, unstable


def tangent_moduli(
    state: State,
    elastic_share: float = 0.0,
    stabilised: bool = False,
    secant_shares: Mapping[Block, Floats | float] | None = None,
) -> ModuliByBlock:
    shares = secant_shares or {}
    return {
        block: block.moduli(response, elastic_share, stabilised, shares.get(block, 0.0))
        for block, response in state.responses.items()
    }


class Iteration:
    """`residuals` has the relative residual of every iteration so far. `is_rough` asks for rough steps.

    Secant shares and early factors mostly save work, but can lead nowhere in a material that forms bands. Once a step
    has run out of iterations, the later ones are wary, and do without them.
    """

    def __init__(self, assembly: Assembly, stiffness: Stiffness, tolerance: float = TOLERANCE) -> None:
        self._assembly = assembly
        self._stiffness = stiffness
        self._tolerance = tolerance
        self._model = assembly.model
        self._method = assembly.model.analysis.method
        self._large_rotation = assembly.model.analysis.large_rotation
        self.residuals: list[float] = []
        self._patches_left = 0
        self.is_rough = self._is_wary = False
        self._ran_away = False  # In the present step.
        self._secant_shares: dict[Block, Floats | float] = {}
        self._factored_touching: Ints = np.flatnonzero(())

    def step(self, start: State, level: LoadLevel, guess: Floats | None = None) -> State:
        """The stable equilibrium at `level`, from the one at `start`, or a `guess` of it. Raises StepFailed."""
        assembly, stiffness = self._assembly, self._stiffness
        unaccelerated = self._method == "initial-strain" and not self._model.analysis.accelerate
        anderson = None if unaccelerated or self._method == "newton" else AndersonAcceleration(assembly.size)
        folding = is_folding(self._model, start)
        earlier_factorisations = stiffness.factorisations
        self._ran_away, self._secant_shares, share = False, {}, 1.0
        self._patches_left = _MOST_PATCHES if self._method == "auto" else 0
        state = self._predict(start, level) if guess is None else self._begin_at(guess, start, level)
        on_this_factor: list[float] = []
        for_contact = _FOR_CONTACT if self._model.contact else 0
        for iteration in range(_MOST_ITERATIONS["unaccelerated" if unaccelerated else self._method] + for_contact):
            residual = assembly.relative_residual(state)
            most = _MOST_WHEN_FOLDING if folding and residual > _ASTRAY else _MOST_FACTORISATIONS + for_contact
            factorisations = stiffness.factorisations - earlier_factorisations
            if not np.isfinite(residual) or factorisations > most:
                break
            self.residuals.append(residual)
            if residual <= (ROUGH_TOLERANCE if self.is_rough and iteration >= _PATIENCE else self._tolerance):
                state = replace(state, last_rise=level.load - start.level.load)
                self._check_stability(state)
                return state
            on_this_factor.append(residual)
            self._ran_away |= _runs_away(start, state, residual)
            was_cut = share < _CUT and factorisations < _EAGER_FACTORS and not self._is_wary
            is_stale = self._contact_has_changed(state) or self._wants_new_factor(on_this_factor, was_cut)
            if is_stale and not assembly.linear:
                self._require_uncollapsed(state)
                state = self._with_patch_balanced(start, state, residual)
                if (residual := assembly.relative_residual(state)) <= self._tolerance:
                    continue
                self._refactor(state, level)
                on_this_factor = [residual]
                if anderson:
                    anderson.restart()
            step = stiffness.solve(state.residual)
            if anderson:
                step = anderson.improve(state.unknowns, state.residual, step)
            elif self._method == "newton" and not assembly.linear:
                step = self._with_unsymmetric_part(state.residual, step)
            state, share = self._line_search(start, state, step)
        self._is_wary |= iteration > 0 and not self.is_rough
        raise StepFailed(self._ran_away)

    def _predict(self, start: State, level: LoadLevel) -> State:
        """A linear step from `start`, on whatever factor is at hand there."""
        assembly, stiffness = self._assembly, self._stiffness
        at_rest = not start.unknowns.any()
        elastic = at_rest or (self._method == "initial-strain" and not self._large_rotation)
        if not at_rest and self._model.flows and self._turns(start, level):
            self._factored_touching = self._touching(start)
            self._require_stable(stiffness.factor(tangent_moduli(start, 1.0, stabilised=True), level, None))
        elif stiffness.factored_at is start or (elastic and stiffness.factored_at is assembly.rest):
            self._require_stable(stiffness.prescribe(level))
        elif elastic:
            self._factored_touching = np.flatnonzero(())
            self._require_stable(stiffness.factor(assembly.elastic_moduli, level, assembly.rest))
        else:
            self._refactor(start, level)
        forces = start.forces
        if level.thermal != start.level.thermal and self._model.temperature_change:
            forces = assembly.evaluate(level, start.unknowns, start, near=start).forces
        residual = assembly.residual(level, start.unknowns, forces)
        moves = np.array([goal - start.unknowns[assembly.nodal + motion] for motion, goal in level.prescribed.items()])
        step = stiffness.solve(residual, moves)
        if at_rest and self._large_rotation:
            # A linear joint bends far too much; the stiffening by its own stress takes nearly all of that away.
            self._require_stable(
                stiffness.factor(assembly.elastic_moduli, level, None, assembly.elastic_stresses(step, level))
            )
            step = stiffness.solve(residual, moves)
        return assembly.evaluate(level, start.unknowns + step, start, near=None if at_rest else start)

    def _begin_at(self, guess: Floats, start: State, level: LoadLevel) -> State:
        unknowns = guess.copy()
        unknowns[[self._assembly.nodal + motion for motion in level.prescribed]] = list(level.prescribed.values())
        state = self._assembly.evaluate(level, unknowns, start, near=start)
        if not np.isfinite(state.residual).all():
            return self._predict(start, level)
        self._refactor(state, level)
        return state

    def _with_patch_balanced(self, start: State, state: State, residual: float) -> State:
        """If the residual lies in a small patch. One that finds no balance is the last to be tried in this step."""
        patch = patch_of(self._assembly, state) if self._patches_left else None
        if patch is None:
            return state
        own = Assembly(patch.model)
        try:
            balanced = Iteration(own, Stiffness(own), _PATCH_GAIN * residual).step(
                own.rest, patch.level, patch.unknowns
            )
        except StepFailed:
            self._patches_left = 0
            return state
        self._patches_left -= 1
        self._secant_shares = {}
        return self._assembly.evaluate(state.level, patch.put_back(balanced), start, near=state)

    def _turns(self, start: State, level: LoadLevel) -> bool:
        """Whether the load goes back, or follows the cure. Yielded material then starts on its elastic line."""
        rise = level.load - start.level.load
        return bool(rise) and rise * start.last_rise <= 0

    def _touching(self, state: State) -> Ints:
        """The points at which a crack's faces press on each other, and the connectors that are slack."""
        contact = self._model.contact
        slack = (block.law.slack(state.responses[block].strain) for block in self._model.connectors)
        return np.flatnonzero(np.concatenate([state.responses[contact].stress if contact else (), *slack], axis=None))

    def _contact_has_changed(self, state: State) -> bool:
        """No iteration on an old factor copes with a spring that is far stiffer than its matrix knows."""
        return not np.array_equal(self._touching(state), self._factored_touching)

    def _wants_new_factor(self, residuals: Sequence[float], was_cut: bool) -> bool:
        """`residuals` are those since the last factor."""
        if self._method == "newton":
            return True
        if self._method == "initial-strain":
            return self._large_rotation and len(residuals) > 60
        if was_cut:
            return True
        least, cost_of_a_factor = _PACE[self._is_wary]
        if len(residuals) < least:
            return False
        contraction = math.sqrt(residuals[-1] / residuals[-3])  # Per iteration.
        if contraction > _STALLED:
            return True
        iterations_left = math.log(self._tolerance / residuals[-1]) / math.log(contraction)
        return iterations_left > cost_of_a_factor

    def _refactor(self, state: State, level: LoadLevel) -> None:
        """Factor the method's matrix at `state`, stiffened as far as it takes to be positive definite."""
        self._factored_touching = self._touching(state)
        exact = [(0.0, False)]
        stiffened = [(elastic_share, True) for elastic_share in (0.0, 0.01, 1.0)]
        if not self._model.yields:
            trials = exact
        elif self._method == "initial-strain":
            trials = stiffened[-1:]
        elif self._large_rotation and not self._assembly.relative_residual(state) > _NEAR_EQUILIBRIUM:
            trials = exact + stiffened
        else:
            trials = stiffened
        for elastic_share, stabilised in trials:
            self._moduli = tangent_moduli(state, elastic_share, stabilised, self._secant_shares)
            if self._stiffness.factor(self._moduli, level, state):
                return
        self._require_stable(self._assembly.relative_residual(state) > _NEAR_EQUILIBRIUM)
        # A slender part that turns has a false membrane stress on the way, which would seem to buckle it.
        unstressed = {block: replace(own, stress=0 * own.stress) for block, own in state.responses.items()}
        self._moduli = tangent_moduli(replace(state, responses=unstressed), trials[-1][0])
        if not self._stiffness.factor(self._moduli, level, None):
            raise StepFailed(self._ran_away)

    def _with_unsymmetric_part(self, residual: Floats, step: Floats) -> Floats:
        """Correct a step on the tangent's symmetric part into one on the whole tangent, by a fixed-point iteration."""
        skew = {block: moduli.skew() for block, moduli in self._moduli.items()}
        if all(np.abs(skew[b].pointwise).max() <= 1e-9 * np.abs(self._moduli[b].pointwise).max() for b in skew):
            return step
        corrected = step
        for _ in range(3):
            corrected = self._stiffness.solve(residual - self._assembly.multiply(skew, corrected))
        return corrected if corrected @ residual > 0 else step

    def _line_search(self, start: State, state: State, step: Floats) -> tuple[State, float]:
        """Go along `step`, or a share of the way if the far end is well past the least energy."""
        first_descent = float(step @ state.residual)  # The rate at which the energy falls along the step.
        share, is_learnt = 1.0, self._method != "auto" or self._is_wary or not self._model.yields
        for _ in range(8):
            trial = self._assembly.evaluate(state.level, state.unknowns + share * step, start, near=state)
            descent = float(step @ trial.residual)
            is_near = descent > -0.8 * first_descent
            if np.isfinite(descent) and not is_learnt:
                if self._secant_shares or share < 1 or not is_near:
                    self._learn_from(state, trial)
                is_learnt = True
            if is_near:
                return trial, share
            secant_root = first_descent / (first_descent - descent) if descent < first_descent else 0.0
            share *= max(secant_root, 0.25)
        raise StepFailed(self._ran_away)

    def _learn_from(self, state: State, trial: State) -> None:
        """Stiffen the points that a step has overshot, in the next factors.

        On a plateau the tangent offers no resistance to flowing back, so steps overshoot and must be cut very short.
        The chord is stiffer, by about the share of the stress that was lost times the secant modulus.
        """
        for block, response in state.responses.items():
            earlier = _FADING * self._secant_shares.get(block, 0.0)
            self._secant_shares[block] = np.maximum(block.overshoot(response, trial.responses[block]), earlier)

    def _check_stability(self, state: State) -> None:
        stiffness = self._stiffness
        self._require_uncollapsed(state)
        if self._model.may_buckle and self._large_rotation:
            reusable = self._method != "initial-strain"
            self._factored_touching = self._touching(state)
            self._require_stable(stiffness.factor(tangent_moduli(state), state.level, state if reusable else None))
        elif self._method == "auto" and stiffness.factored_at not in (None, self._assembly.rest):
            stiffness.factored_at = state  # Near enough to start the next step on.

    def _require_stable(self, stable: bool) -> None:
        if not stable:
            raise StepFailed(self._ran_away, unstable=True)

    def _require_uncollapsed(self, state: State) -> None:
        if has_collapsed(self._model, state):
            raise StepFailed(flowed=True)


def _runs_away(start: State, trial: State, residual: float) -> bool:
    """The sign of a mechanism: for 1% more load the body has moved as far again, and is still nearly in balance."""
    small_rise = abs(start.level.load) < abs(trial.level.load) < 1.01 * abs(start.level.load)
    moved = np.linalg.norm(trial.unknowns - start.unknowns)
    return bool(small_rise and residual < 0.05 and moved > np.linalg.norm(start.unknowns))
