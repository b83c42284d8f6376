"""Printed text is compared word for word, and number for number to within the differences between machines."""

import re

_NUMBER = re.compile(r"(?<![\w.])-?\d[\d,]*(?:\.\d+)?(?:e[+-]?\d+)?")
_TOLERANCE = 0.01


def _is_close(shown, found):
    digits, _, exponent = shown.partition("e")
    last_place = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2])) if "." in digits else 0.0
    shown, found = (float(number.replace(",", "")) for number in (shown, found))
    return abs(shown - found) <= max(_TOLERANCE * abs(shown), 1.01 * last_place)


def is_same_line(shown, found):
    words = [" ".join(_NUMBER.sub("#", line).split()) for line in (shown, found)]
    return words[0] == words[1] and all(map(_is_close, _NUMBER.findall(shown), _NUMBER.findall(found)))


def missing_lines(shown, printed):
    """Those lines of an excerpt that are not in the whole."""
    found = printed.splitlines()
    return [line for line in shown.splitlines() if line and not any(is_same_line(line, each) for each in found)]
