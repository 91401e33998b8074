from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.entry.typed.tally import TallySheet
from core.entry.typed.totals import totals
from core.entry.typed.verify import DoubleEntry
from core.migration.data import COUNTS, DATA, GROUPED, WEIGHTED
from core.notation.table import Table
from core.problems import InputError
from core.sterilization.data import DATA as RATES


def table(*rows, layout=COUNTS):
    return Table.of(layout.names, rows)


def test_totals_add_the_valid_cells_of_a_half_typed_table():
    assert totals(table((0, "1,200"), (1, "3x"), (2, ""), ("", "४")), COUNTS) == {"households": 1204}


@given(st.lists(st.integers(0, 14)))
def test_tallying_counts_each_value_and_keeps_the_classes_in_order(values):
    tally, counted = TallySheet.of(DATA, COUNTS), table()
    for value in values:
        counted, row = tally.add(counted, value)
        assert counted.cell(row, "migrants") == str(value)
    assert counted == table(*sorted(Counter(values).items()))


def test_a_large_value_is_tallied_into_the_open_class():
    assert TallySheet.of(DATA, COUNTS).add(table((0, 5), ("3+", 1)), 7) == (table((0, 5), ("3+", 2)), 1)


def test_a_tally_stays_within_its_group():
    before = table(("A", 0, 5), ("B", 0, 1), ("B", 1, 1), layout=GROUPED)
    after, _ = TallySheet.of(DATA, GROUPED).add(before, 1, "A")
    assert after == table(("A", 0, 5), ("A", 1, 1), ("B", 0, 1), ("B", 1, 1), layout=GROUPED)


def test_a_tally_never_overwrites_a_cell_that_it_cannot_read():
    with pytest.raises(InputError, match="row 2"):
        TallySheet.of(DATA, COUNTS).add(table((0, 5), (1, "1O")), 1)


def test_weights_and_rates_cannot_be_tallied():
    assert TallySheet.of(DATA, WEIGHTED) is None
    assert TallySheet.of(RATES, RATES.layouts[0]) is None


def differing(first, second):
    return [(cell.row, cell.first, cell.second) for cell in DoubleEntry(first, second, COUNTS).differences()]


def test_two_spellings_of_a_number_agree_but_an_open_class_is_not_a_count():
    first, second = table((0, "1,200"), ("≥1", 3), (), (8, 1)), table(("0", "1200"), ("1+", "03"), ("8+", 1))
    assert differing(first, second) == [(3, "8", "8+")]


def test_a_skipped_row_beside_a_typo_disturbs_no_other_row():
    first, second = table((0, 9), (1, 126), (2, 42), (3, 13)), table((0, 9), (2, 24), (3, 13))
    assert differing(first, second) == [(1, "1", ""), (1, "126", ""), (2, "42", "24")]


tables = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 3)), max_size=8).map(lambda rows: table(*rows))


@given(tables, tables)
def test_settling_every_cell_one_way_gives_that_entry(first, second):
    entry = DoubleEntry(first, second, COUNTS)
    assert entry.settled({cell: cell.first for cell in entry.differences()}) == first
    assert entry.settled({cell: cell.second for cell in entry.differences()}) == second
