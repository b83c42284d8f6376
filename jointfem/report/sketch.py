"""A dimensioned sketch of the joint, from the polygons that are meshed."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from markupsafe import Markup

from jointfem.case import Case
from jointfem.case.parts import off_axis
from jointfem.geometry.joint import outline_of
from jointfem.geometry.outline import Outline
from jointfem.geometry.polygons import extent, section
from jointfem.report.headlines import number
from jointfem.report.svg import PAGE_WIDTH, page_figure, to_svg

_FILLS = {"adherend1": "#9db8d6", "adherend2": "#b5cfa8", "adhesive": "#e8710a", "adhesive_ends": "#9c3fb5"}
_FILLS["fasteners"] = "#5f6670"
# In page units, with y downwards: the joint's box, the width of a free length, and a row of dimensions.
_LEFT, _RIGHT, _TOP, _BOTTOM = 110, PAGE_WIDTH - 110, 34, 164
_ARM, _ROW = 110, 26
_LETTER_WIDTH = 6
_RULE: dict[str, Any] = {"color": "#555555", "linewidth": 0.8, "markersize": 10, "markeredgewidth": 0.8}


def _length(case: Case, value: float) -> str:
    return f"{number(value)} {case._unit_system.length}"


def _step_ends(case: Case) -> list[float]:
    """Of a stepped lap's treads, or of those at adherend 2's left tip."""
    return [0.0, *case.adherend2._thinning_ends] if case.adherend2.steps else case._risers


class _Sheet:
    """Draws the joint on the page. The bond keeps one scale along x, and the free lengths are drawn short."""

    def __init__(self, axes: Any, case: Case, outline: Outline) -> None:
        self.axes, self.case, self.outline = axes, case, outline
        x, y = np.concatenate([piece.polygon for piece in outline.pieces]).T
        left, right = outline.ends
        noise = 1e-9 * (right - left)
        inner = np.append(x[(x > left + noise) & (x < right - noise)], outline.span)
        self._x_knots = [left, max(inner.min(), left), min(inner.max(), right), right]
        self._y_knots = [-y.max() if outline.half else y.min(), y.max()]

    def x(self, value: Any) -> Any:
        return np.interp(value, self._x_knots, [_LEFT, _LEFT + _ARM, _RIGHT - _ARM, _RIGHT])

    def y(self, value: Any) -> Any:
        return np.interp(value, self._y_knots, [_BOTTOM, _TOP])

    def fill_pieces(self) -> None:
        """The adhesive comes last and is outlined in its own colour, so that it shows however thin it is."""
        from matplotlib.collections import PolyCollection
        from matplotlib.colors import to_rgb

        polygons, colours, widths = [], [], []
        for piece in sorted(self.outline.pieces, key=lambda piece: piece.region.part):
            region = piece.region
            shade = 1 - 0.35 * off_axis(region.angle) / 90  # Plies are darker the more they lie across the load.
            x, y = np.transpose(piece.polygon)
            for mirror in (1, -1) if self.outline.half else (1,):
                polygons.append(np.column_stack([self.x(x), self.y(mirror * y)]))
                colours.append(shade * np.array(to_rgb(_FILLS.get(region.name, _FILLS[region.part]))))
                widths.append(1.2 if region.part == "adhesive" else 0.6)
        self.axes.add_collection(PolyCollection(polygons, color=colours, linewidths=widths))
        for stretch in (seam.stretch for seam in self.outline.seams if seam.cracked):
            x, y = np.transpose([stretch.start, stretch.stop])
            for mirror in (1, -1) if self.outline.half else (1,):
                self.axes.plot(self.x(x), self.y(mirror * y), color="black", linewidth=1.6, solid_capstyle="butt")

    def draw_bolts(self) -> None:
        """With a head and a nut; and the butt of a strap joint that has no gap."""
        rows, (_, right) = self.case._rows, self.outline.span
        places = [(row.x, row) for row in rows] + [(right - row.x, row) for row in rows if self.case.joint.is_strap]
        for x, row in places:
            spans = ((piece.polygon, *extent(piece.polygon, 0)) for piece in self.outline.pieces)
            heights = [y for polygon, start, stop in spans if start <= x <= stop for y in section(polygon, x)]
            top, bottom = self.y([max(heights), -max(heights) if self.outline.half else min(heights)])
            for half_width, ends in ((0.5, [(top, bottom)]), (0.8, [(top - 6, top), (bottom, bottom + 6)])):
                sides = self.x([x - half_width * row.diameter, x + half_width * row.diameter])
                for upper, lower in ends:
                    self.axes.fill_between(sides, upper, lower, color=_FILLS["fasteners"], linewidth=0)
        if self.case.joint.is_strap and not self.case.adhesive:
            top = self.case._thicknesses[0] / self.case.joint.sides
            self.axes.plot(self.x([right / 2] * 2), self.y([top - self.case._thicknesses[0], top]), color="white")

    def dimension(self, start: float, length: float, level: float, name: str = "") -> None:
        """A length along x. A label that does not fit is left to the table of inputs."""
        left, right = self.x([start, start + length])
        self.axes.plot([left, right], [level, level], marker="|", **_RULE)
        label = f"{name} {_length(self.case, length)}".strip()
        if name or right - left > _LETTER_WIDTH * len(label):
            self.axes.text((left + right) / 2, level - 6, label, ha="center")

    def dimension_lengths(self, level: float) -> None:
        joint, bond = self.case.joint, self.case.adhesive
        left, right = self.outline.ends
        for start, stop in pairwise(_step_ends(self.case)):
            self.dimension(start, stop - start, level - _ROW)
        flaws = [(flaw, kind) for kind in ("disbond", "crack") for flaw in getattr(bond, f"{kind}s", None) or ()]
        if not flaws:
            for start, stop in pairwise([0.0, *(row.x for row in self.case._rows)]):
                self.dimension(start, stop - start, _TOP - 14)
        for flaw, name in flaws:
            self.dimension(flaw.start, flaw.length, _TOP - 12, name if len(flaws) <= 2 else "")
        self.dimension(left, -left, level)
        if self.case.overply:
            self.dimension(0.0, self.case._cut_start, level)
        self.dimension(self.case._cut_start, joint.overlap, level, "overlap")
        self.dimension(right - joint.free_lengths[1], joint.free_lengths[1], level)
        if joint.is_strap:
            self.dimension(self.outline.span[1] - joint.overlap, joint.overlap, level, "overlap")
        self.axes.vlines(
            self.x([0.0, self.case._bond_length]), _BOTTOM + 3, level, color="#d9dbde", linewidth=0.8, zorder=0
        )
        self.axes.text(self.x(0.0), level + 17, "x = 0", ha="center")

    def mark_end(self, x: float, outward: int, align: str) -> None:
        """An end's thickness, and the zigzag that marks its free length as shortened."""
        faces = self.outline.faces(x)
        low, high = faces[0]
        if self.outline.half:
            on_mid_plane = low < 1e-6 * high
            low = -high if on_mid_plane else low
            faces = [(low, high), (-high, -low)]
        beside = self.x(x) + 12 * outward
        self.axes.plot([beside, beside], self.y([low, high]), marker="_", **_RULE)
        self.axes.text(beside + 9 * outward, self.y((low + high) / 2) + 4, _length(self.case, high - low), ha=align)
        zigzag = self.x(x) - outward * _ARM / 3 + np.array([0, 3, -3, 3, 0])
        for bottom, top in self.y(list(set(faces))):
            self.axes.plot(zigzag, np.linspace(bottom + 2, top - 2, 5), color="white", lw=4, solid_capstyle="butt")


def drawing(case: Case) -> Markup:
    outline = outline_of(case)
    level = _BOTTOM + (2 * _ROW if _step_ends(case) else _ROW)
    height = level + 24
    with page_figure(PAGE_WIDTH, height) as figure:
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, PAGE_WIDTH), ylim=(height, 0))
        axes.set_axis_off()
        sheet = _Sheet(axes, case, outline)
        sheet.fill_pieces()
        sheet.draw_bolts()
        sheet.dimension_lengths(level)
        sheet.mark_end(outline.ends[0], outward=-1, align="right")
        sheet.mark_end(outline.ends[1], outward=1, align="left")
        if case.joint.sides == 2:
            axes.plot([_LEFT, _RIGHT], sheet.y([0, 0]), dashes=(17, 4, 2.5, 4), **_RULE)
        return to_svg(figure, f"Sketch of the {case.joint.type} joint")


def key(case: Case) -> Iterator[tuple[str, str]]:
    """Each part's colour and description."""
    for i, (adherend, stack) in enumerate(zip((case.adherend1, case.adherend2), case._stacks, strict=True), 1):
        materials = ", ".join(dict.fromkeys(layer.name for layer in stack))
        words = f"Adherend {i}: {materials}, {_length(case, stack[-1].top)}"
        if len(stack) > 1:
            words += f" in {len(stack)} layers"
        if taper := adherend.taper:
            words += f", tapered over {_length(case, taper.length)} to {_length(case, taper.tip_thickness)}"
        if steps := adherend.steps:
            words += f", in {len(steps)} step{'s' * bool(steps[1:])} down to {_length(case, steps[0].thickness)}"
        if case.overply and i == 2:
            words += f", with an overply of {_length(case, stack[-1].top - case._cut_thicknesses[1])}"
        yield _FILLS[f"adherend{i}"], words
    if rows := case._rows:
        names = ", ".join(dict.fromkeys(row.material for row in rows))
        diameters, spacings = (
            ", ".join(_length(case, size) for size in dict.fromkeys(getattr(row, key) for row in rows))
            for key in ("diameter", "spacing")
        )
        yield _FILLS["fasteners"], f"Fasteners: {names}; diameter {diameters}; spacing {spacings}"
    if not (bond := case.adhesive):
        return
    fillets = f", with fillets of {_length(case, bond.fillet)}" if bond.fillet else ""
    yield _FILLS["adhesive"], f"Adhesive: {bond.material}, {_length(case, bond.thickness)}{fillets}"
    if bond.ends:
        yield _FILLS["adhesive_ends"], f"Bond ends: {bond.ends.material}, over {_length(case, bond.ends.length)}"
