"""The marks of DHS reports, in every output."""

import io
from dataclasses import replace

import openpyxl
import pytest

from core.export.delimited import tab_separated, write_csv
from core.export.report import Report
from core.export.workbook import workbook
from core.notation.formats import PERCENT
from core.presenting.estimates import EstimateColumns, few_records_footnotes
from core.result import ResultTable, display
from core.stats.estimates import Estimate
from core.stats.support import Support
from tests.core.export.samples import example

COLUMNS = EstimateColumns("share", "Share", PERCENT)
SHARES = [Estimate(0.25, 0.05, 0.16, 0.36, Support(records=records)) for records in (50, 49, 25, 24)]
TABLE = ResultTable("t", "Shares", "", COLUMNS.headings, tuple(map(COLUMNS.cells, SHARES)))


def test_few_records_get_brackets_and_too_few_a_star_though_the_json_has_the_number():
    assert [list(map(display, row)) for row in TABLE.shown_rows()] == [
        ["25.0%", "5.00%", "16.0%", "36.0%"],
        *[["(25.0%)", "5.00%", "16.0%", "36.0%"]] * 2,
        ["*", "", "", ""],
    ]
    assert TABLE.records()[3] == {"share": 0.25, "share_se": 0.05, "share_low": 0.16, "share_high": 0.36}


@pytest.mark.parametrize(("rows", "count"), [(slice(1), 0), (slice(3), 1), (slice(3, 4), 1), (slice(4), 2)])
def test_only_the_marks_in_use_have_footnotes(rows, count):
    assert len(few_records_footnotes([each.support for each in SHARES[rows]], "women")) == count


def test_a_spreadsheet_never_takes_brackets_for_a_minus_or_gets_a_starred_number(tmp_path):
    assert tab_separated(TABLE).splitlines()[2].startswith("\u200b(25.0%)")
    write_csv(TABLE, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text("utf-8-sig").splitlines()[3:] == ["0.25,0.05,0.16,0.36", "*,,,"]
    chapter = example("migration")
    chapter = replace(chapter, result=replace(chapter.result, tables=(TABLE,)))
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(workbook(Report((chapter,)))))["Shares"].iter_rows()]
    assert [(cell.value, cell.number_format) for cell in cells if cell.value in (0.25, "*")][2:] == [
        (0.25, r"\(#,##0.0%\)"),
        ("*", "@_)"),
    ]


def test_an_ordinary_number_is_a_plain_float_in_its_column():
    assert [TABLE.column(name)[0] for name in ("share", "share_se")] == [0.25, 0.05]
