"""What a picture shows: which field, which regions, and which window on a joint far longer than it is thick."""

from typing import NamedTuple

import numpy as np

from jointfem.analysis.solution import Solution
from jointfem.arrays import Bools, Floats, Ints
from jointfem.case import Case
from jointfem.errors import InputError, suggest
from jointfem.fields import Fields
from jointfem.parsing.quantities import UnitSystem
from jointfem.parsing.text import choose_option

_SHORT_FOR = {"stress": "von_mises", "plastic_strain": "equivalent_plastic_strain"}
ZOOMS = ("all", "bond", "left", "right")
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
_END_LENGTH, _END_MARGIN = 8, 1.5  # Of a close view, in bond thicknesses.
_ROUND_STRETCHES = np.outer(10 ** np.arange(5), [1, 2, 3, 4, 5, 6, 8]).ravel()


class Scalar(NamedTuple):
    """`singular` says that it grows without bound at a corner as the mesh is refined."""

    name: str
    unit: str
    values: Floats
    singular: bool


def scalar(fields: Fields, name: str, units: UnitSystem) -> Scalar:
    """A field of fields.vtu, or one component of it, such as "stress_xy"."""
    found = {
        "region": fields._node_regions.astype(float),
        "displacement": np.linalg.norm(fields["displacement"], axis=1),
        **fields._scalars,
    }
    name = choose_option("field", name, (*found, *_SHORT_FOR))
    name = _SHORT_FOR.get(name, name)
    if name.startswith("displacement"):
        return Scalar(name, units.length, found[name], singular=False)
    unit = units.stress if name.startswith(("stress_", "ply_stress_", "von_mises")) else ""
    return Scalar(name, unit, found[name], singular=name != "region")


def cells_of(fields: Fields, region: str) -> Bools:
    """The triangles of a region. "adherend1" takes in all of its plies, "adherend1_ply1" and so on."""
    names = fields.region_names
    chosen = np.array([name == region or name.startswith(f"{region}_") for name in names])[fields.region]
    if not chosen.any():
        allowed = dict.fromkeys([*(name.partition("_")[0] for name in names), *names])
        raise InputError(f"region = {region!r}: is not known; {suggest(str(region), filter(None, allowed))}")
    return chosen


class Frame(NamedTuple):
    """A window on the model, to be drawn with y magnified `stretch` times more than x."""

    left: float
    right: float
    bottom: float
    top: float
    stretch: float

    def holds(self, points: Floats) -> Bools:
        x, y = points[:, 0], points[:, 1]
        return (self.left <= x) & (x <= self.right) & (self.bottom <= y) & (y <= self.top)

    def meets(self, polygons: Floats) -> Bools:
        """Which polygons, given as rows of points, have bounding boxes that reach into the frame."""
        low, high = polygons.min(axis=1), polygons.max(axis=1)
        return ((high >= (self.left, self.bottom)) & (low <= (self.right, self.top))).all(axis=1)

    @property
    def note(self) -> str:
        return "true proportions" if self.stretch == 1 else f"y stretched {self.stretch:g} times"


def flat_triangles(cells: Ints) -> Ints:
    """Each 6-node triangle as four of 3 nodes, in a row."""
    return cells if cells.shape[1] == 3 else cells[:, _QUARTERS].reshape(-1, 3)


def nodes_of(fields: Fields, cells: Bools) -> Bools:
    chosen = np.zeros(len(fields.points), dtype=bool)
    chosen[fields.cells[cells]] = True
    return chosen


def is_upper_half(result: Solution) -> bool:
    case, fields = result.case, result.fields
    if not isinstance(case, Case) or fields is None or case.joint.sides == 1:
        return False
    return bool(fields.points[:, 1].min() > -1e-6 * case.adhesive.thickness)


def _zoomed_nodes(result: Solution, zoom: str) -> tuple[Bools, float]:
    """The nodes that a zoom must show, and the margin to leave round them."""
    case, fields, bondline = result.case, result.fields, result.bondline
    assert fields is not None
    x, y = fields.points[:, 0], fields.points[:, 1]
    if zoom == "all":
        return np.ones(len(x), dtype=bool), 0.0
    if not isinstance(case, Case) or bondline is None:
        raise InputError(
            f"zoom = {zoom!r}: a specimen or a mesh of your own has no known bond; choose a region instead"
        )
    adhesive = nodes_of(fields, cells_of(fields, "adhesive"))
    start, stop = x[adhesive].min(), x[adhesive].max()
    if zoom == "bond":
        reach = 0.1 * (stop - start)
        return (start - reach <= x) & (x <= stop + reach), 0.0
    if case.joint.sides == 2:
        adhesive &= y >= 0
    if case.joint.is_strap:
        adhesive &= x <= (start + stop) / 2
    reach = _END_LENGTH * case.adhesive.thickness
    near = x <= bondline.x[0] + reach if zoom == "left" else x >= bondline.x[-1] - reach
    return adhesive & near, _END_MARGIN * case.adhesive.thickness


def _frame_round(points: Floats, margin: float, aspect: float, stretch: float | None = None) -> Frame:
    """The smallest frame, `aspect` times as wide as high on the page, that holds `points`.

    Without a `stretch`, it takes the largest round one at which they still fill the width.
    """
    low, high = points[:, :2].min(axis=0), points[:, :2].max(axis=0)
    x, y = ((low + high) / 2).tolist()
    width, height = (1.04 * (high - low) + 2 * margin).tolist()
    if stretch is None:
        filling = width / (aspect * height)
        stretch = float(_ROUND_STRETCHES.max(where=filling >= _ROUND_STRETCHES, initial=1))
    width = max(width, aspect * height * stretch)
    height = width / (aspect * stretch)
    return Frame(x - width / 2, x + width / 2, y - height / 2, y + height / 2, stretch)


def frame_of(
    result: Solution, points: Floats, zoom: str, aspect: float, stretch: float | None = None, among: Bools | None = None
) -> Frame:
    """The frame of a zoom, round the nodes `among` if given. Bond ends and stocky models keep true proportions."""
    nodes, margin = _zoomed_nodes(result, zoom)
    close = zoom in ("left", "right")
    shown = points[nodes if among is None or close else nodes & among]
    if len(shown):
        stocky = result.bondline is None and np.ptp(shown[:, 0]) < 10 * np.ptp(shown[:, 1])
        frame = _frame_round(shown, margin, aspect, stretch or (1.0 if stocky or close else None))
        if among is None or frame.holds(points[among]).any():
            return frame
    raise InputError(f"zoom = {zoom!r}: the region chosen does not reach there")
