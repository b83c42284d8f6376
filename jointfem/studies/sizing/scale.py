"""The values that a size may take."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

TOLERANCE = 0.004
"""Of the answer: how near to it a value that fails must lie."""
_ABOUT_A_GUESS = 0.04  # As a difference of position.
_GRID_RATIO, _FEWEST_INTERVALS, _MOST_INTERVALS = 1.5, 5, 12


@dataclass(frozen=True)
class Scale:
    """Positions run from 0 at the `first` value, which is the one preferred, to 1 at the `last`.

    With `choices`, in that order, there are no other values. If they are `unrelated`, none says anything of the next.
    """

    first: float
    last: float
    choices: Sequence[float] = ()
    unrelated: bool = False

    @property
    def _is_logarithmic(self) -> bool:
        return min(self.first, self.last) > 0

    def position(self, value: float) -> float:
        if self.first == self.last:
            return 0.0
        if self._is_logarithmic:
            return math.log(value / self.first) / math.log(self.last / self.first)
        return (value - self.first) / (self.last - self.first)

    def _resolution(self, value: float) -> float:
        return TOLERANCE * (value if self._is_logarithmic else max(abs(value), abs(self.last - self.first) / 100))

    def value(self, position: float) -> float:
        """The nearest choice, or a number with no more digits than the tolerance needs."""
        if position <= 0 or position >= 1:
            return self.first if position <= 0 else self.last
        if self.choices:
            after = bisect_left(self.choices, position, key=self.position)
            near = self.choices[max(after - 1, 0) : after + 1]
            return min(near, key=lambda choice: abs(self.position(choice) - position))
        exact = self.first + position * (self.last - self.first)
        if self._is_logarithmic:
            exact = self.first * (self.last / self.first) ** position
        rounded = round(exact, -math.floor(math.log10(self._resolution(exact) / 2)))
        return sorted((self.first, rounded, self.last))[1]

    def ratio(self, one: float, other: float) -> float:
        """The larger over the smaller. On a range that reaches zero, its whole is taken as tenfold."""
        if self._is_logarithmic:
            return max(one / other, other / one)
        return 10 ** abs(self.position(one) - self.position(other))

    def beyond(self, guess: float, way: int) -> float:
        """A value a little before or after a guess."""
        return self.value(self.position(guess) + way * _ABOUT_A_GUESS)

    def width(self, value: float) -> float:
        """The tolerance about a value, as a difference of position."""
        return abs(self.position(value + self._resolution(value)) - self.position(value))

    def is_resolved(self, fails: float, passes: float) -> bool:
        if self.choices:
            return abs(self.choices.index(fails) - self.choices.index(passes)) == 1
        return abs(fails - passes) <= self._resolution(passes)

    def grid(self) -> list[float]:
        """The values to try, lest a size that passes be missed."""
        if self.unrelated or 0 < len(self.choices) <= _MOST_INTERVALS:
            return list(self.choices)
        intervals = _MOST_INTERVALS / 1.5
        if self._is_logarithmic:
            intervals = abs(math.log(self.last / self.first)) / math.log(_GRID_RATIO)
        count = int(np.clip(math.ceil(intervals), _FEWEST_INTERVALS, _MOST_INTERVALS))
        return list(dict.fromkeys(self.value(i / count) for i in range(count + 1)))
