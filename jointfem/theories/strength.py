"""The load at which each failure criterion is met, by any theory. Loads here are magnitudes."""

from dataclasses import replace

import numpy as np

from jointfem.bondline import Bondline
from jointfem.case import Ply, unit_loads
from jointfem.errors import InputError, NoSolution
from jointfem.failure import BOND_YIELD, Profile, allowable_bond_load, plastic_bond_load, strength_figures
from jointfem.failure.laminae import ADHEREND_YIELD
from jointfem.failure.strength import allowables_to_add, cure_warning, strength_warnings
from jointfem.theories.failure_indices import ADHESIVE_YIELD, worst_profiles
from jointfem.theories.layout import Layout
from jointfem.theories.theory import Prediction, Theory

_YIELDS = {ADHESIVE_YIELD, ADHEREND_YIELD}
_REACH = 30.0  # Other modes are sought up to this many times the failure load.


class _LoadSearch:
    """The theory's worst profiles at each load tried. Tension and in-plane shear rise together, as in `unit`."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self.layout = theory, theory.layout
        self.unit = unit_loads(theory.case.load)
        self.tried: dict[float, dict[str, Profile]] = {}

    def solve(self, load: float) -> Prediction:
        return self.theory.solve(load * self.unit.get("tension", 0.0), load * self.unit.get("in_plane_shear", 0.0))

    def profiles(self, load: float) -> dict[str, Profile]:
        if load not in self.tried:
            self.tried[load] = worst_profiles(self.theory, self.solve(load))
        return self.tried[load]

    def passed(self, load: float) -> set[str]:
        return {mode for mode, profile in self.profiles(load).items() if profile.index >= 1}

    def whole_bond_loads(self) -> tuple[float, float]:
        """At which the bonds reach their mean strength, and their plateau."""
        if self.layout.case.joint.is_doubler:  # Its bond carries no net shear.
            return np.inf, np.inf
        bonded = self.layout.bonded_lengths
        plastic = plastic_bond_load(bonded) if self.theory.yielding_adhesive else np.inf
        resultant = float(np.linalg.norm(list(self.unit.values())))
        return self.layout.sides * allowable_bond_load(bonded) / resultant, self.layout.sides * plastic / resultant

    def climb(self, ceiling: float, failure_load: float) -> float | None:
        """Double the load until every index has passed 1. Returns the collapse load, if that comes first."""
        waiting = set(self.profiles(0.0))
        slight_load = 1e-4 * min(float(arm.stiffness[0]) for arm in self.layout.arms)
        slight_load /= max(map(abs, self.unit.values()))
        carried, load = 0.0, min(slight_load, ceiling / 2)
        for _ in range(30):
            try:
                passed = self.passed(load)
            except NoSolution:
                return self._bisect_collapse(carried, load)
            waiting -= passed
            if any(self._ends_the_search(mode) for mode in passed):
                failure_load = min(failure_load, load)
            if not waiting or load >= min(ceiling, _REACH * failure_load):
                break
            carried, load = load, min(2 * load, ceiling)
        return None

    def _ends_the_search(self, mode: str) -> bool:
        return mode not in _YIELDS and self.theory.case.failure._is_ultimate(mode) and mode not in self.passed(0.0)

    def _bisect_collapse(self, carried: float, too_much: float) -> float:
        for _ in range(10):
            load = (carried + too_much) / 2
            try:
                self.profiles(load)
                carried = load
            except NoSolution:
                too_much = load
        return carried

    def first_reached(self, mode: str) -> float | None:
        from scipy.optimize import brentq

        high = min((load for load in self.tried if mode in self.passed(load)), default=None)
        if not high:
            return high
        low = max(load for load in self.tried if load < high)
        return float(brentq(lambda load: self.profiles(load)[mode].index - 1, low, high, xtol=1e-12 * high, rtol=1e-7))


def find_strength(theory: Theory) -> tuple[Prediction, dict[str, float]]:
    """The prediction at failure, and the case's keys for that load. The sign and the temperature stay as they are."""
    case, method = theory.case, theory.name
    search = _LoadSearch(theory)
    modes = [mode for mode in search.profiles(0.0) if mode not in _YIELDS]
    allowable, plastic = search.whole_bond_loads()
    if not any(map(case.failure._is_ultimate, modes)) and np.isinf(allowable):
        advice = allowables_to_add(case, theory.has_peel)
        raise InputError(f"{method} needs an allowable to find the strength. {advice}")
    ceiling = plastic * (1 - 1e-6)
    collapse = search.climb(ceiling, min(allowable, plastic))
    loads = {mode: search.first_reached(mode) for mode in modes}
    if collapse is not None and np.isfinite(plastic) and search.passed(collapse) & _YIELDS == {ADHESIVE_YIELD}:
        plastic = ceiling = collapse  # The collapse is the bond's, and not an adherend's.
    if np.isfinite(bond_yield := min(allowable, plastic)):
        loads[BOND_YIELD] = bond_yield if collapse is None or bond_yield <= collapse else None
    reached = {mode: load for mode, load in loads.items() if load is not None and case.failure._is_ultimate(mode)}
    if not reached:
        last = next(iter(search.unit.values())) * max(search.tried)
        how = "was followed up to" if collapse is None else "finds no equilibrium above"
        raise NoSolution(f"{method} {how} a load of {last:.6g}, and no allowable is reached by then", last)
    mode = min(reached, key=reached.__getitem__)
    load = min(reached[mode], ceiling)
    prediction = search.solve(load)
    yields = [search.first_reached(name) for name in search.profiles(0.0) if name in _YIELDS]
    first_yield = min((load for load in yields if load is not None), default=None)
    x = Bondline._of(prediction.columns).peak_shear_x
    if mode in modes:  # The first of equal peaks, so that rounding does not choose between a balanced joint's ends.
        worst = search.profiles(load)[mode]
        x = float(worst.x[np.argmax(worst.value >= worst.value.max() - 1e-6 * abs(worst.value.max()))])
    warnings = list(prediction.warnings)
    if _has_peel_allowable(theory.layout) and not theory.has_peel:
        warnings.append(
            f"{method} has no peel for this joint, so peel_stress, interlaminar_tension and Zt are not checked"
        )
    yield_there = search.profiles(load).get(ADHESIVE_YIELD) if theory.yielding_adhesive else None
    has_yielded = bool(yield_there and np.interp(x, yield_there.x, yield_there.value) > yield_there.allowable)
    if any(adhesive.fracture for adhesive in theory.layout.adhesives):
        warnings.append(f"{method} does not count fracture, which may come far sooner; the finite elements do")
    warnings += strength_warnings(case, mode, loads, has_yielded)
    warnings += cure_warning(case, {name: search.profiles(0.0)[name].index for name in modes})
    figures = prediction.figures | strength_figures(case, mode, x, first_yield, loads, max(search.tried))
    changed_keys = {f"load.{name}": share * load for name, share in search.unit.items()}
    return replace(prediction, figures=figures, warnings=warnings), changed_keys


def _has_peel_allowable(layout: Layout) -> bool:
    plies = [lamina.material for stack in layout.stacks for lamina in stack if isinstance(lamina.material, Ply)]
    in_adhesive = any(adhesive.allowables.peel_stress for adhesive in layout.adhesives)
    return in_adhesive or any(ply.allowables.interlaminar_tension or ply.allowables.Zt for ply in plies)
