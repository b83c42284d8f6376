"""The first value on a scale at which a reserve factor reaches 1. It may level off, fall again, or have no answer."""

import math
from collections.abc import Callable, Iterable, Sequence

from jointfem.studies.sizing.scale import Scale

Reserves = Callable[[Sequence[float]], Sequence[float]]
"""The reserve factor at each value, or 0 where there is no answer. Values come in twos, which can run together."""
_STEEPEST = 2.0  # d ln(reserve factor) / d ln(size), as for a thickness in bending.
_PEAK_ROUNDS, _RISE = 6, 1.003
_MOST_ROUNDS = 30


class _Search:
    def __init__(self, reserves: Reserves, scale: Scale) -> None:
        self._reserves, self._scale = reserves, scale
        self.tried: dict[float, float] = {}

    def attempt(self, values: Iterable[float]) -> bool:
        """Whether any of them was new."""
        if new := [value for value in dict.fromkeys(values) if value not in self.tried]:
            self.tried |= zip(new, self._reserves(new), strict=True)
        return bool(new)

    def attempt_at(self, *positions: float) -> bool:
        return self.attempt(map(self._scale.value, positions))

    @property
    def best(self) -> float | None:
        passing = (value for value, reserve in self.tried.items() if reserve >= 1)
        return min(passing, key=self._scale.position, default=None)

    @property
    def limit(self) -> float:
        """The position beyond which nothing need be tried."""
        return math.inf if self.best is None else self._scale.position(self.best)

    def failing(self) -> list[float]:
        """Those before the best, in order."""
        limit, position = self.limit, self._scale.position
        return sorted((value for value in self.tried if position(value) < limit), key=position)

    def scan(self) -> None:
        """The grid, as far as the first value that passes."""
        grid = self._scale.grid()
        while waiting := [v for v in grid if v not in self.tried and self._scale.position(v) < self.limit]:
            self.attempt(waiting[:2])

    def _may_pass(self, better: float, other: float) -> bool:
        """Between two values, at the steepest rise from each. From one without an answer, it may rise at once."""
        reach = self._scale.ratio(better, other) ** _STEEPEST
        return self.tried[better] * (self.tried[other] or 1.0) * reach >= 1

    def climb_peaks(self) -> None:
        """Halve the intervals beside each value that is better than its neighbours, if a peak in them could reach 1."""
        for _ in range(_PEAK_ROUNDS):
            values, halves = self.failing(), []
            reserves, places = [self.tried[value] for value in values], list(map(self._scale.position, values))
            for i in range(len(values) - (self.best is not None)):
                beside = [j for j in (i - 1, i + 1) if 0 <= j < len(values)]
                others = [reserves[j] for j in beside] or [math.inf]
                if reserves[i] >= max(*others, _RISE * min(others)):
                    halves += [(places[i] + places[j]) / 2 for j in beside if self._may_pass(values[i], values[j])]
            if not self.attempt_at(*halves):
                return

    def close_in(self) -> None:
        """By false position on the logarithm of the reserve factor, or by thirds where that gains too little."""
        scale, earlier_span = self._scale, math.inf
        for _ in range(_MOST_ROUNDS):
            if (passes := self.best) is None or not (failing := self.failing()):
                return
            if scale.is_resolved(fails := failing[-1], passes):
                return
            low, span = scale.position(fails), scale.position(passes) - scale.position(fails)
            middle, spread = 0.5, 1 / 6
            if self.tried[fails] > 0 and math.isfinite(self.tried[passes]) and span < 0.6 * earlier_span:
                middle = math.log(self.tried[fails]) / math.log(self.tried[fails] / self.tried[passes])
                spread = max(0.04, 0.3 * scale.width(passes) / span)
            shares = (min(max(share, 0.02), 0.98) for share in (middle - spread, middle + spread))
            if not self.attempt_at(*(low + share * span for share in shares)):
                self.attempt_at(low + span / 2)
            earlier_span = span


def first_passing(reserves: Reserves, scale: Scale, start: float | None) -> tuple[float | None, dict[float, float]]:
    """That value, if any, and the reserve factor at each one tried. `start` is a guess."""
    search = _Search(reserves, scale)
    if start is not None and not scale.unrelated:
        search.attempt(scale.beyond(start, way) for way in (-1, 1))
    search.scan()
    if not scale.unrelated:
        search.climb_peaks()
        search.close_in()
    return search.best, dict(sorted(search.tried.items(), key=lambda pair: scale.position(pair[0])))
