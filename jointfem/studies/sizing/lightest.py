"""The lightest bolted joint, over rows, diameter, spacing and thickness, as in AFFDL-TR-78-38, part 3.

Every combination is judged at once in the load cases that govern. The lightest is then checked in all of them.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from jointfem.analysis.bolted import require_allowables
from jointfem.arrays import Bools, Floats
from jointfem.bolted.criteria import BEARING, BOLT_SHEAR, MODES
from jointfem.bolted.layout import RowLayout
from jointfem.bolted.ranges import SPACINGS
from jointfem.bolted.uniform import PITCH, Sizes, UniformJoints, added_mass
from jointfem.case import Case, DoubleLap, DoubleStrap, SingleLap
from jointfem.case.scaling import case_of
from jointfem.errors import InputError
from jointfem.margins import FASTENERS, NO_ANSWER, PASSES, Row, SizingRecord
from jointfem.parsing.quantities import to_number
from jointfem.studies.margins.directions import load_cases_of
from jointfem.studies.margins.reserve import Searches
from jointfem.studies.sizing.gauges import Gauge

USUAL_ROWS, MOST_ROWS = range(1, 5), 12
_SIXTEENTHS = range(3, 25)
_RATIOS = np.linspace(*SPACINGS, 91)  # Of spacing to diameter.
_THICKEST, _FIRST_THICKNESSES = "4 in", 16
_SAME_IN_ALL = ("material", "flexibility", "clearance")
_MOST_ROUNDS = 30
_TIGHTER, _ROUNDING = 1.0005, 1 + 1e-9


def _check(case: Case) -> None:
    fasteners, start = case.fasteners, f"the lightest {FASTENERS} are found only for"
    if case.adhesive or not fasteners:
        raise InputError(f"{start} a bolted joint, which has [fasteners] and no [adhesive]; size one key instead")
    if not isinstance(case.joint, SingleLap | DoubleLap | DoubleStrap):
        raise InputError(f"{start} a single-lap, double-lap or double-strap joint; size one key instead")
    for key in ("adherend1", "adherend2"):
        if given := getattr(case, key)._given("layers", "taper", "steps"):
            raise InputError(f"{key}.{given[0]}: {start} plates of one material and one thickness")
    for key in _SAME_IN_ALL:
        if len({getattr(row, key) for row in case._rows}) > 1:
            raise InputError(f"fasteners.{key}: {start} equal rows; give one value")
    if any(load.extension is not None for load in load_cases_of(case)):
        raise InputError(f"load.extension: {start} forces; give the tension")
    require_allowables(RowLayout(case))


def _densities(case: Case) -> tuple[float, float, float]:
    names = case._stacks[0][0].name, case._stacks[1][0].name, case._rows[0].material
    if missing := [f"materials.{name}.density" for name in dict.fromkeys(names) if not case.materials[name].density]:
        raise InputError(f"{' and '.join(missing)}: is missing; the lightest joint needs the density of every part")
    first, second, bolt = (case.materials[name].density or 0.0 for name in names)
    return first, second, bolt


def _diameters(case: Case) -> Floats:
    """Those that suit the clearance and the width."""
    usual = [to_number(f"{sixteenths}/16 in", "length", case.units) for sixteenths in _SIXTEENTHS]
    diameters = np.unique((case.sizing and case.sizing.diameters) or usual)
    if not len(diameters := diameters[diameters > 2 * case._rows[0].clearance]):
        raise InputError("fasteners.clearance: is over half of every diameter; give larger sizing.diameters")
    if not len(diameters := diameters[SPACINGS[0] * diameters <= _ROUNDING * (case.joint.width or np.inf)]):
        raise InputError(f"joint.width: is under {SPACINGS[0]:g} times every diameter; give smaller sizing.diameters")
    return diameters


def _spacings(diameter: Floats, width: float | None) -> Floats:
    """A width holds a whole number of bolts."""
    spacing = diameter * _RATIOS[:, None]
    if not width:
        return spacing
    fewest, most = np.ceil(width / spacing[:, -1:] / _ROUNDING), np.floor(_ROUNDING * width / spacing[:, :1])
    return width / np.clip(np.round(width / spacing), fewest, most)


def _load_key(row: Row) -> tuple[int, bool]:
    return row["number"], row["factored_tension"] < 0


class _Search:
    """Arrays are by diameter and spacing.

    `loads` has those that are followed, by their load case and its sign. `failures` has those under which a joint
    failed other than in bearing.
    """

    def __init__(self, case: Case, counts: Sequence[int]) -> None:
        self.case, self._counts, self._densities = case, counts, _densities(case)
        self.loads: dict[tuple[int, bool], UniformJoints] = {}
        self.failures: dict[tuple[int, bool], UniformJoints] = {}
        self.bearing_lead = 1.0 if case.sizing and case.sizing.bearing_first else 0.0  # Over every other index.
        self._gauges = Gauge(case, "adherend1"), Gauge(case, "adherend2")
        self._diameter = _diameters(case)[:, None, None] + 0 * _RATIOS[:, None]
        self._spacing = _spacings(self._diameter, case.joint.width)

    def _sizes(self, rows: int, count: Floats) -> Sizes:
        """With so many steps of adherend 1. Adherend 2 stays at least as thick beside it as it is in the case."""
        (first, second), (own1, own2) = self._gauges, self.case._thicknesses
        t1 = count * first.step + 0 * self._diameter
        t2 = second.count(t1 * own2 / own1) * second.step
        return Sizes(rows, self._diameter, self._spacing, (t1, t2))

    def _indices(self, sizes: Sizes, loads: Iterable[UniformJoints]) -> dict[str, Floats]:
        """The highest of each mode, in any row, plate and load."""
        highest: dict[str, Floats] = dict.fromkeys(MODES, 0 * self._diameter)
        for joints in loads:
            load = joints.case.load
            for check in joints.joint(sizes).state(load.tension or 0.0, load.temperature_change).checks():
                highest[check.mode] = np.maximum(highest[check.mode], check.index.max(axis=-1, keepdims=True))
        return highest

    def _plates_pass(self, rows: int, count: Floats) -> Bools:
        indices = self._indices(self._sizes(rows, count), self.loads.values())
        return np.max([index for mode, index in indices.items() if mode != BOLT_SHEAR], axis=0) <= 1

    def _bears_first(self, indices: dict[str, Floats]) -> Bools:
        others = np.max([index for mode, index in indices.items() if mode != BEARING], axis=0)
        return indices[BEARING] >= self.bearing_lead * others

    def _thinnest(self, rows: int) -> Sizes:
        """At which the plates pass, by a scan and then by bisection; or else the thickest."""
        gauge = self._gauges[0]
        most = float(gauge.count(np.array(to_number(_THICKEST, "length", self.case.units))))
        scan = np.unique(np.ceil(np.geomspace(gauge.fewest, most, _FIRST_THICKNESSES) - 1e-9))
        passes = np.array([self._plates_pass(rows, count) for count in scan])
        first = np.where(passes.any(axis=0), passes.argmax(axis=0), len(scan) - 1)
        low, high = np.append(gauge.fewest - 1, scan)[first], scan[first]
        while (high - low > 1).any():
            middle = np.ceil((low + high) / 2)
            passes = self._plates_pass(rows, middle)
            low, high = np.where(passes, low, middle), np.where(passes, middle, high)
        return self._sizes(rows, high)

    def candidates(self) -> list[Row]:
        """The lightest of each number of rows and diameter that passes."""
        case, found = self.case, []
        plain = max(joints.plain_thickness for joints in self.loads.values())
        scale = case._unit_system.line_mass_per_area * (2 if case.joint.is_strap else 1)
        for sizes in map(self._thinnest, self._counts):
            indices = self._indices(sizes, self.loads.values())
            highest = np.max(list(indices.values()), axis=0)
            passes = (highest <= 1) & self._bears_first(indices)
            for joints in self.failures.values():
                passes &= self._bears_first(self._indices(sizes, [joints]))
            mass = np.where(passes, scale * added_mass(sizes, case.joint.sides, self._densities, plain), np.inf)
            columns = {"diameter": sizes.diameter, "spacing": sizes.spacing, "thickness1": sizes.thicknesses[0]}
            columns |= {"thickness2": sizes.thicknesses[1], "mass": mass}
            for at in ((i, j, 0) for i, j in enumerate(mass[..., 0].argmin(axis=1)) if passes[i, j, 0]):
                figures = {name: float(f"{column[at]:.10g}") for name, column in columns.items()}
                mode = next(mode for mode in MODES if indices[mode][at] == highest[at])
                found.append({"rows": sizes.rows, **figures, "failure_mode": mode})
        return found

    def changes(self, design: Row) -> dict[str, object]:
        changes = {f"fasteners.{key}": design[key] for key in ("rows", "diameter", "spacing")}
        changes["joint.overlap"] = float(f"{PITCH * design['rows'] * design['diameter']:.12g}")
        return changes | self._gauges[0].changes(design["thickness1"]) | self._gauges[1].changes(design["thickness2"])

    def follow(self, row: Row) -> None:
        """A load case that is followed already and still fails gets a higher load."""
        key, share = _load_key(row), 1.0
        if key in self.loads and row["factored_tension"]:
            share = (self.loads[key].case.load.tension or 0.0) / row["factored_tension"]
            share *= _TIGHTER / max(row["reserve_factor"], 0.9)
        self.loads[key] = UniformJoints(case_of(self.case, row, share))

    def make_bear(self, row: Row) -> None:
        """Ask for bearing first at this load case's failure load; and by a wider lead, if that was asked before."""
        key = _load_key(row)
        self.bearing_lead *= 1.01 if key in self.failures else 1.0
        self.failures[key] = UniformJoints(case_of(self.case, row, row["reserve_factor"]))


def _why_none(search: _Search, counts: Sequence[int]) -> str:
    limits = f"with up to {max(counts)} row{'s' * (max(counts) > 1)}, at these diameters"
    if search.bearing_lead:
        search.bearing_lead = 0.0
        if search.candidates():
            return f"no joint that passes fails in bearing first, {limits}; leave out sizing.bearing_first"
    return f"no joint carries the load {limits}; allow more rows or larger bolts, or use stronger materials"


def lightest(case: Case, counts: Sequence[int], searches: Searches) -> tuple[Case, SizingRecord]:
    """The joint and what was found. If none passes, the record has no size, and the joint is the case itself."""
    _check(case)
    same_in_all = {f"fasteners.{key}": getattr(case._rows[0], key) for key in _SAME_IN_ALL}
    case = case.replace(same_in_all | {"fasteners.axial_flexibility": None})
    search, units = _Search(case, counts), case._unit_system
    (rows,) = searches.rows([case])
    if unanswered := next((row for row in rows if row["verdict"] == NO_ANSWER), None):
        raise InputError(f"load case '{unanswered['name']}' has no answer: {unanswered['reason']}")
    search.follow(max(rows, key=lambda row: abs(row["factored_tension"])))
    for _ in range(_MOST_ROUNDS):
        if not (candidates := search.candidates()):
            break
        design = min(candidates, key=lambda candidate: candidate["mass"])
        sized = case.replace(changes := search.changes(design))
        (rows,) = searches.rows([sized])
        worst = rows[0]
        brittle = next((row for row in rows if row["factored_tension"] and row["failure_mode"] != BEARING), None)
        if worst["verdict"] != PASSES:
            search.follow(worst)
        elif search.bearing_lead and brittle:
            search.make_bear(brittle)
        else:
            finding = (
                "it is the lightest that passes with the case's ratio of thicknesses; "
                f"load case '{worst['name']}' sets it, by {worst['failure_mode']}"
            )
            return sized, SizingRecord(changes, finding, FASTENERS, units.length, candidates, [], mass=design["mass"])
    return case, SizingRecord({}, _why_none(search, counts), FASTENERS, units.length, [], [])
