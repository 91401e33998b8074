"""Round values for an axis, and how they are written."""

import math
from collections.abc import Iterator

from core.figure import Axis, Spans
from core.notation.formats import COUNT, GENERAL, PERCENT, YEAR, fixed, percent, significant
from ui.plots.scales import Scale

Ticks = list[tuple[float, str]]
"""Places in the scale's own units, with their labels."""

_SIZES = ((1e12, " trillion"), (1e9, " billion"), (1e6, " million"))
_NEARLY_LINEAR = 0.45  # decades
_LOG_DIGITS = ((1, (1, 2, 3, 4, 5, 7)), (2.5, (1, 2, 5)), (2.5, (1, 3)))  # on an axis of fewer decades than this


def tick_choices(scale: Scale, most: int) -> Iterator[Ticks]:
    """Ever fewer ticks, starting with at most `most` steps. The last choice has no more than one."""
    choices = _logarithmic(scale, most) if scale.log else _linear(scale, most)
    for ticks in choices:
        if len(ticks) <= most + 1:
            yield ticks
        if len(ticks) <= 1:
            return


def value_text(axis: Axis, value: float) -> str:
    """One value, more exactly than a tick gives it."""
    if axis.names and 0 <= round(value) < len(axis.names):
        return axis.names[round(value)]
    if axis.calendar:
        return YEAR(value)
    if axis.percent:
        return significant(3)(100 * value) + "%"
    return COUNT(value) if value == round(value) else GENERAL(value)


def length_text(axis: Axis, series: Spans, index: int) -> str:
    """A segment's value. A share has one decimal, as it has in a table."""
    length = float(f"{series.end[index] - series.start[index]:.12g}")  # the subtraction must not tip the rounding
    if axis.percent:
        return PERCENT(length)
    return COUNT(length) if axis.whole else value_text(axis, length)


def _round_steps(least: float) -> Iterator[float]:
    for power in range(math.floor(math.log10(least)), 308):
        yield from (step for digit in (1, 2, 5) if (step := digit * 10.0**power) >= least)


def _multiples(step: float, scale: Scale) -> list[float]:
    return [n * step for n in range(math.ceil(scale.low / step - 1e-9), math.floor(scale.high / step + 1e-9) + 1)]


def _linear(scale: Scale, most: int) -> Iterator[Ticks]:
    axis = scale.axis
    for step in _round_steps(max((scale.high - scale.low) / most, axis.whole or axis.calendar)):
        values = _multiples(step, scale)
        size = max(map(abs, values), default=0)
        yield [(value, _label(axis, value, step, size)) for value in values]


def _logarithmic(scale: Scale, most: int) -> Iterator[Ticks]:
    def labelled(values: list[float]) -> Ticks:
        inside = [value for value in values if scale.low <= math.log10(value) <= scale.high]
        return [(math.log10(value), _label(scale.axis, value, value, value)) for value in inside]

    if scale.high - scale.low < _NEARLY_LINEAR:
        ticks = next(_linear(Scale(scale.axis, 10**scale.low, 10**scale.high), most))
        yield [(math.log10(value), label) for value, label in ticks]
    powers = range(math.floor(scale.low), math.ceil(scale.high) + 1)
    for decades, digits in _LOG_DIGITS:
        if scale.high - scale.low < decades:
            yield labelled([digit * 10.0**power for power in powers for digit in digits])
    for step in _round_steps(1):
        yield labelled([10.0**power for power in _multiples(step, scale) if power > -308])


def _label(axis: Axis, value: float, step: float, size: float) -> str:
    """The value with just the digits that tell it from a neighbour `step` away, on an axis that reaches `size`."""

    def decimals(unit: float) -> int:
        return max(0, -math.floor(math.log10(step / unit) + 1e-9))

    if axis.calendar and size < 1e15:
        return f"{value:.0f}"
    if axis.percent and decimals(0.01) <= 6:
        return percent(decimals(0.01))(value)
    if value == 0:
        return "0"
    if size >= 1e15 or size < 1e-4:
        return significant(max(1, decimals(10.0 ** math.floor(math.log10(abs(value)) + 1e-9)) + 1))(value)
    for unit, word in _SIZES:
        if size >= unit and decimals(unit) <= 2:
            return fixed(decimals(unit))(value / unit) + word
    return fixed(decimals(1))(value)
