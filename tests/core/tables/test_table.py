from core.notation.table import Table

TABLE = Table.of(["a", "b"], [[1, 2], [3], [None, ""]])


def test_rows_are_padded_and_blank_ones_at_the_end_dropped():
    assert TABLE.rows == (("1", "2"), ("3", ""))
    assert TABLE.cell(9, "a") == TABLE.cell(0, "z") == ""


def test_writing_grows_the_table_and_clearing_shrinks_it():
    grown = TABLE.with_cells({(3, "c"): "x"})
    assert grown == Table(("a", "b", "c"), (("1", "2", ""), ("3", "", ""), ("", "", ""), ("", "", "x")))
    assert TABLE.with_cells({(1, "a"): "", (7, "z"): ""}) == Table(("a", "b"), (("1", "2"),))


def test_inserting_and_removing_rows():
    assert TABLE.with_blank_row(1).rows[1] == ("", "")
    assert TABLE.with_blank_row(1).without_rows({1}) == TABLE
