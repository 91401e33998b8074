"""The rows of a survey report's table, and of its figures."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core.presenting.blocks import MOST_LINES, Block, Level, in_figures, missing_footnotes, row_axis, stub
from core.result import RowHeading

NO_CODES = np.arange(0)
SEX = Block("sex", "Sex", (Level("Men"), Level("Women")), NO_CODES, missing=1200)
NESTED = Block("a*b", "Zone and area", (Level("Town", "East"), Level("Farm", "East"), Level("Farm", "West")), NO_CODES)


def test_headings_stand_above_each_block_and_each_outer_level():
    labels, headings = stub([SEX, NESTED])
    assert labels == ("Men", "Women", "Town", "Farm", "Farm")
    assert headings == tuple(
        RowHeading(*each) for each in [(0, "Sex"), (2, "Zone and area"), (2, "East", 1), (4, "West", 1)]
    )


def test_an_axis_reads_downwards_like_the_table():
    axis, places = row_axis([SEX, NESTED], "All")
    assert axis.names[::-1] == ("Sex", "Men", "Women", "Zone and area", "East", "Town", "Farm", "West", "Farm", "All")
    assert (places, axis.headings, axis.subheadings, axis.totals) == ([8, 7, 4, 3, 1, 0], (2, 5, 6, 9), (2, 5), (0,))


def test_only_a_block_with_missing_values_has_a_footnote():
    footnotes = list(missing_footnotes([SEX, NESTED], "households"))
    assert footnotes == ["Households with no value for “Sex” are left out of that block only: 1,200."]


@given(st.lists(st.tuples(st.integers(1, 150), st.integers(0, 4)), min_size=1, max_size=4))
def test_figures_hold_every_row_once_and_cut_only_a_block_that_is_too_long(shapes):
    blocks = [
        Block(str(at), "T", tuple(Level(f"{at}.{n}", str(n // each) if each else "") for n in range(size)), NO_CODES)
        for at, (size, each) in enumerate(shapes)
    ]
    labels, parts = stub(blocks).labels, list(in_figures(blocks))
    assert tuple(label for _, rows in parts for label in labels[rows]) == labels
    for shown, rows in parts:
        assert stub(shown).labels == labels[rows]
        assert len(row_axis(shown, "All")[0].names) <= MOST_LINES
    for block in blocks:
        if len(row_axis([block], "All")[0].names) <= MOST_LINES:
            assert sum(piece.name == block.name for shown, _ in parts for piece in shown) == 1
