import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.campaign.data import SERIES
from core.migration.data import COUNTS, DATA, GROUPED_WEIGHTED
from core.notation.table import Table
from core.problems import InputError
from core.tables.paste import copied_text, pasted_cells, pasted_table

MARKS = st.sampled_from(".,")
NAMES = st.text('abé=+-@", ', min_size=1, max_size=6).map(str.strip).filter(bool) | st.just("1.5")
WEIGHTS = st.integers(0, 10**7).map(lambda whole: f"{whole / 1000:g}")
ROWS = st.tuples(NAMES, st.sampled_from(["0", "12", "8+"]), st.integers(0, 10**7).map(str), WEIGHTS, WEIGHTS)


@given(st.lists(ROWS, min_size=1, max_size=5), MARKS, st.integers(0, 4), st.integers(1, 5))
def test_copy_then_paste_keeps_every_value(rows, decimal, first, width):
    columns = GROUPED_WEIGHTED.columns[first:]
    block = [row[first : first + width] for row in rows]
    pasted = pasted_cells(copied_text(block, columns[:width], decimal), columns, decimal)

    def values(cells):
        return [[column.parse(cell) for cell, column in zip(row, columns, strict=False)] for row in cells]

    assert values(pasted) == values(block)


def test_copying_uses_the_systems_mark_and_makes_no_formula():
    assert copied_text([["2000", "1.125", "7%"]], SERIES.columns, ",") == "2000\t1,125\t0,07\n"
    assert copied_text([["=A1", "x"], ["", ""]], COUNTS.columns, ".") == "'=A1\tx\n\t\n"


@pytest.mark.parametrize(
    ("text", "decimal", "cells"),
    [
        ("2000\t1.500\t0,435\r\n", ".", [["2000", "1500", "0,435"]]),
        ("2000\t1,500\t7%\r\n", ".", [["2000", "1500", "7%"]]),
        ("2000\t1,500\t7%\r\n", ",", [["2000", "1.5", "7%"]]),
        ("2000,5\n\n2001,5\n", ",", [["2000,5"], [""], ["2001,5"]]),
        ("2000;1500;0,4\n2001;1600;0,5", ",", [["2000", "1500", "0,4"], ["2001", "1600", "0,5"]]),
    ],
)
def test_pasted_cells(text, decimal, cells):
    assert pasted_cells(text, SERIES.columns, decimal) == cells


def test_a_block_that_is_too_wide_is_refused():
    with pytest.raises(InputError, match="3 columns do not fit"):
        pasted_cells("1\t2\t3\n", COUNTS.columns, ".")


@pytest.mark.parametrize("text", ["Households\tMigrants\n100\t0\n20\t1\n", "0\t100\n1\t20\nTotal\t120\n"])
def test_a_whole_table_is_understood(text):
    assert pasted_table(text, DATA).table == Table.of(COUNTS.names, [(0, 100), (1, 20)])


@pytest.mark.parametrize("text", ["", "7", "0\t100\n1\t20\n", "100\n20\n5\n", "Some words"])
def test_anything_else_is_just_cells(text):
    assert pasted_table(text, DATA) is None
