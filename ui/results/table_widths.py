"""The widths of a table's columns on screen, and the lines of their labels."""

import math
from collections.abc import Sequence

from PySide6.QtGui import QFontMetrics

from core.export.layout import in_lines, widened
from core.result import Heading

PADDING = 18  # as in the style sheet, with Qt's own margins

_MOST_SPARE = 36  # columns further apart than this are hard to read across
_LEAST_TEXT_WIDTH = 130
_LEAST_SHARE = 0.25  # of the room, for the labels of rows in a table that must scroll anyway
_MOST_LINES = 4  # of a label


def labels_and_widths(
    headings: Sequence[Heading], needs: Sequence[int], metrics: QFontMetrics, room: int
) -> tuple[list[str], list[int]]:
    """`needs` are the widths at which no cell wraps. Labels take two lines before any does, and more if they must."""

    def width(text: str) -> int:
        return metrics.size(0, text).width() + PADDING

    def broken(text: str, most: int) -> str:
        return "\n".join(in_lines(text, most))

    labels = [heading.label for heading in headings]
    for most in range(1, _MOST_LINES + 1):
        labels = [
            broken(heading.label, most) if width(label) > need else label
            for heading, label, need in zip(headings, labels, needs, strict=True)
        ]
        floors = [
            max(width(label), need if heading.format else min(need, _LEAST_TEXT_WIDTH))
            for heading, label, need in zip(headings, labels, needs, strict=True)
        ]
        floors = [math.ceil(floor) for floor in widened(floors, headings, lambda text: width(broken(text, 2)))]
        widths = list(map(max, needs, floors))
        if sum(widths if most == 1 else floors) <= room:
            return labels, _shared_out(widths, floors, room)
    return labels, [max(floors[0], min(needs[0], int(_LEAST_SHARE * room))), *floors[1:]]


def _shared_out(widths: list[int], floors: list[int], room: int) -> list[int]:
    """Spread the columns a little if there is room. If not, narrow the widest ones, but none below its floor."""
    if sum(widths) <= room:
        spare = min((room - sum(widths)) // len(widths), _MOST_SPARE)
        return [width + spare for width in widths]
    for cap in range(min(max(widths), room), 0, -4):
        capped = [max(min(width, cap), floor) for width, floor in zip(widths, floors, strict=True)]
        if sum(capped) <= room:
            return capped
    return floors
