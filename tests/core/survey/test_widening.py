import pytest

from core.problems import InputError
from core.reading.opening import open_table
from core.survey.editing import appended, with_cells, without_rows
from core.survey.trail import corrected
from core.survey.widening import with_columns_from

LINES = ["serial,size,land", "1,4,10", "2,5,20", "3,6,30", "4,7,40"]


def loaded(lines, names=None):
    return open_table("\n".join(lines), {}).load(names)


def test_a_column_finds_its_rows_after_deletions_corrections_and_new_records():
    survey = without_rows(loaded(LINES, ["serial", "size"]), [0, 3])
    survey = appended(corrected(survey, with_cells(survey, {(0, "size"): "9"})), [{"serial": "5"}])
    wider = with_columns_from(survey, loaded(LINES))
    assert [[each.text(row) for row in range(3)] for each in wider.variables[1:]] == [["9", "6", ""], ["20", "30", ""]]


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ([LINES[0], *LINES[:0:-1]], "“1” here, and “4” in this file"),
        (LINES[:-1], "not in this file: 1"),
        (["a,b,land", *LINES[1:]], "No column shows"),
    ],
)
def test_another_file_or_another_order_is_refused(lines, said):
    with pytest.raises(InputError, match=said):
        with_columns_from(loaded(LINES, ["serial", "size"]), loaded(lines))
