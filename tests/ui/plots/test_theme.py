from itertools import combinations

import pytest
from PySide6.QtGui import QColor

from core.figure import NEUTRAL
from ui.plots.theme import STYLES, fill_of, style_of


def luminance(name):
    """Relative luminance, as WCAG 2 defines it."""
    linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in QColor(name).getRgbF()]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("number", [NEUTRAL, *range(len(STYLES))])
def test_every_colour_has_the_contrast_that_wcag_asks_of_graphics(number):
    style = style_of(number)
    assert (luminance("white") + 0.05) / (luminance(style.on_light) + 0.05) >= 3
    assert (luminance(style.on_dark) + 0.05) / (luminance("#303030") + 0.05) >= 3


def test_no_two_styles_differ_by_colour_alone():
    assert len({style.dashes for style in STYLES}) == len(STYLES)
    assert len({(style.symbol, style.hollow) for style in STYLES}) == len(STYLES)


def test_styles_past_the_last_are_still_distinct():
    assert len({style_of(number) for number in range(100)}) == 100


def lightness(name):
    """CIE L*, which a grey printer keeps."""
    return 116 * luminance(name) ** (1 / 3) - 16


def test_twelve_segments_differ_in_grey_or_in_hatching_and_neighbours_in_grey():
    for first, second in combinations(range(12), 2):
        one, other = fill_of(first), fill_of(second)
        if one.slopes == other.slopes or second == first + 1:
            assert abs(lightness(one.colour) - lightness(other.colour)) > 10


@pytest.mark.parametrize("number", range(12))
def test_a_segments_number_has_the_contrast_that_wcag_asks_of_text(number):
    darker, lighter = sorted([luminance(fill_of(number).colour), luminance(fill_of(number).ink)])
    assert (lighter + 0.05) / (darker + 0.05) >= 4.5
