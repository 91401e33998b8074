import csv
import io

import pytest

from core.export.delimited import tab_separated, write_csv
from core.registry import ANALYSES
from core.result import plain
from tests.core.export.samples import FORMULAS, MARKUP, NUMBERS, SCRIPTS, example, text_table


@pytest.fixture
def saved(tmp_path):
    def read_back(table):
        write_csv(table, tmp_path / "table.csv")
        with (tmp_path / "table.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file))

    return read_back


def pasted(table):
    return list(csv.reader(io.StringIO(tab_separated(table)), delimiter="\t"))


@pytest.mark.parametrize("name", ANALYSES)
def test_csv_holds_every_number_exactly(saved, name):
    for table in example(name).result.tables:
        header, *rows = (row[-len(table.shown_headings) :] for row in saved(table))
        assert header == [f"{each.over}: {each.label}".removeprefix(": ") for each in table.shown_headings]
        for row, cells in zip(rows, table.shown_rows(), strict=True):
            for text, value in zip(row, map(plain, cells), strict=True):
                if not isinstance(value, str):
                    assert (float(text) if text else None) == value


def test_csv_tells_excel_that_it_is_utf8(tmp_path):
    write_csv(NUMBERS, tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_bytes().startswith(b"\xef\xbb\xbfRow,Count,Share,\xce\xb8,p\r\n")


def test_pasted_numbers_are_rounded_and_fit_for_a_spreadsheet():
    assert pasted(NUMBERS) == [
        ["Row", "Count", "Share", "θ", "p"],
        ["First", "1234567", "33.3%", "-0.6667", "0.046"],
        ["Second", "5.25ᵃ", "", "5.128e-08", "< 0.001"],
        ["χ²", "7", "", "", "1.000"],
    ]


@pytest.mark.parametrize("formula", FORMULAS)
def test_a_formula_cannot_run_from_a_heading_or_a_cell(saved, formula):
    table = text_table([formula])
    assert saved(table) == [["'" + formula]] * 2
    assert pasted(table) == [["'" + formula.strip()]] * 2


@pytest.mark.parametrize("text", [*MARKUP, *SCRIPTS, 'say "a, b"', "-5", "-", "7+"])
def test_other_text_is_left_as_typed(saved, text):
    assert saved(text_table([text])) == pasted(text_table([text])) == [[text]] * 2


def test_a_tab_or_a_line_break_cannot_start_a_pasted_cell():
    assert pasted(text_table(["a\t=1+1\n=2+2"])) == [["a =1+1 =2+2"]] * 2
