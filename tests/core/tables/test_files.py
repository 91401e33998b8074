"""Workbooks, statistical files, encodings, damaged files and the limits."""

import datetime
import gzip
import random
import shutil
import zipfile
from pathlib import Path

import pandas
import pyreadstat
import pytest
import xlsxwriter

import resources
from core.roles import deriving

SAMPLES = Path(resources.__file__).parent / "selftest"
BINARY = [".xlsx", ".xls", ".ods", ".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt"]
TABLE = [["migrants", "households"], [0, 100], [1, 20]]


@pytest.fixture
def book(tmp_path):
    def book(sheets, corner=(0, 0), hidden=()):
        path = tmp_path / "book.xlsx"
        with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as file:
            for name, rows in sheets.items():
                sheet = file.add_worksheet(name)
                for at, row in enumerate(rows):
                    sheet.write_row(corner[0] + at, corner[1], row)
                if name in hidden:
                    sheet.hide()
        return path

    return book


@pytest.mark.parametrize("suffix", BINARY)
def test_each_format_reads_as_the_csv_whatever_it_is_called(suffix, rows):
    sample = SAMPLES / f"table{suffix}"
    assert rows(sample) == rows(sample.read_bytes()) == rows(SAMPLES / "table.csv")


@pytest.mark.parametrize("suffix", BINARY)
def test_a_file_that_is_cut_short_is_refused_quietly(suffix, refusal, capfd):
    content = (SAMPLES / f"table{suffix}").read_bytes()
    assert "damaged" in refusal(content[: len(content) // 2 + 1]).text
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("suffix", [".xls", ".sav"])
def test_text_under_another_name(suffix, rows, tmp_path):
    assert rows(shutil.copy(SAMPLES / "table.csv", tmp_path / f"table{suffix}")) == rows(SAMPLES / "table.csv")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n\n", "empty"),
        (b"migrants,households\n", "empty"),
        (b"\0" * 999, "not text"),
        (random.Random(1).randbytes(999), "not text"),
        (gzip.compress(b"0,100"), "compressed"),
        (b"%PDF-1.4\n1 0 obj", "PDF"),
        (b"<html><table><tr><td>0", "web page"),
        (b'[{"migrants": 0}]', "JSON"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"1," * 50_000, "limit of 40,000"),
        (b"1" * 5_000_000, "millions of characters"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_what_is_no_table(content, said, refusal):
    assert said in refusal(content).text


def test_what_is_no_file(refusal, tmp_path):
    assert "no such file" in refusal(tmp_path / "lost.csv").text
    assert "folder" in refusal(tmp_path).text


@pytest.mark.parametrize(
    ("name", "encoding"), [("Ségou", "cp1252"), ("Новгород", "cp1251"), ("القاهرة الإسكندرية الجيزة", "cp1256")]
)
def test_a_code_page_is_guessed_with_a_note(name, encoding, rows, notes):
    content = f"place,migrants\n{name},0\n".encode(encoding)
    assert rows(content, group="place") == f"{name} 0 1"
    assert "encoding" in notes(content, group="place")


def test_an_encoding_can_be_chosen(rows, refusal):
    content = "place,migrants\nSégou,0\n".encode("mac_roman")
    assert rows(content, group="place", encoding="mac_roman") == "Ségou 0 1"
    assert {refusal(content, encoding=name).option for name in ("klingon", "base64")} == {"encoding"}


def test_covers_and_hidden_sheets_are_passed_over(book, rows):
    assert rows(book({"Cover": [["Survey", 2024]], "Empty": [], "Old": TABLE, "Data": TABLE}, hidden=["Old"])) == (
        "0 100, 1 20"
    )


def test_one_of_several_sheets_must_be_chosen(book, rows, refusal):
    path = book({"North": TABLE, "South": [*TABLE, [2, 5]]})
    assert "“North” or “South”" in refusal(path).text
    assert rows(path, sheet="south") == rows(path, sheet="2") == "0 100, 1 20, 2 5"
    assert refusal(path, sheet="West").option == "sheet"


def test_a_cell_is_named_as_the_spreadsheet_names_it(book, refusal):
    assert refusal(book({"Data": [[0, 100], [1, 20], [2, "x"]]}, corner=(4, 2))).text.startswith("Row 7, column D")


def test_a_workbooks_numbers_and_dates_are_in_no_doubt(book, rows):
    assert rows(book({"Data": [["interval", "births"], [1.125, 1000], ["2,5", 3]]}), "fertility") == "1.125 1000, 2.5 3"
    births = [["mother", "born"], ["A", datetime.date(2001, 3, 5)], ["A", datetime.date(2005, 3, 5)]]
    assert rows(book({"Data": births}), "fertility") == "4 1"


def test_fractions_under_a_percent_header_are_asked(book, refusal):
    path = book({"Data": [["Year", "Women", "CPR (%)"], [2000, 1000, 0.07], [2001, 1100, 0.08]]})
    assert refusal(path, "campaign").option == "percent"


@pytest.fixture
def spss(tmp_path):
    path = tmp_path / "enquête.sav"
    frame = pandas.DataFrame({"away": [0, 0, 8, 99, None, 1, 0], "area": [1, 2, 2, 1, 1, 1, 1]})
    labels = {"area": {1: "Rural", 2: "Urban"}, "away": {8: "8 or more", 99: "Refused"}}
    pyreadstat.write_sav(frame, path, variable_value_labels=labels, missing_ranges={"away": [99]}, row_compress=True)
    return path


def test_labels_and_declared_missing_values(spss, rows, notes):
    assert rows(spss, column="away", group="area") == "Rural 0 2, Rural 1 1, Urban 0 1, Urban 8+ 1"
    assert notes(spss, column="away") == {"excluded": "Left out as missing: 2 of 7."}
    assert rows(spss, column="away", keep="area=urban") == rows(spss, column="away", keep="area=2") == "0 1, 8+ 1"


def test_stata_dates(tmp_path, rows):
    frame = pandas.DataFrame({"caseid": ["A", "A"], "dob": [datetime.date(2001, 3, 5), datetime.date(2005, 3, 5)]})
    pyreadstat.write_dta(frame, tmp_path / "births.dta")
    assert rows(tmp_path / "births.dta", "fertility") == "4 1"


def test_a_far_off_cell_is_refused_before_the_sheet_is_loaded(tmp_path, refusal):
    path = tmp_path / "far.xlsx"
    with xlsxwriter.Workbook(path) as file:
        sheet = file.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)
    assert "1,048,576 rows and 16,384 columns" in refusal(path).text


def test_repeated_cells_count_towards_the_limit(tmp_path, refusal):
    path = tmp_path / "far.ods"
    cell = '<table:table-cell office:value-type="float" table:number-columns-repeated="1000"/>'
    with zipfile.ZipFile(path, "w") as file:
        row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
        file.writestr("content.xml", f"<table:table>{row}</table:table>")
    assert "1,000,000 rows and 1,000 columns" in refusal(path).text


def test_a_table_has_a_limit_of_rows(book, refusal, monkeypatch):
    monkeypatch.setattr(deriving, "MOST_TABLE_ROWS", 1)
    assert "the limit of" in refusal(book({"Data": TABLE})).text
