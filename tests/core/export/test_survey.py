import csv
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from datetime import datetime

import numpy as np
import openpyxl
import pytest

from core.export.survey import write_survey
from core.problems import InputError
from core.survey.definitions import Formula, Link
from core.survey.editing import with_cells
from core.survey.family import with_relative
from core.survey.survey import Survey
from core.survey.trail import corrected
from core.survey.variable import Variable

TEXTS = ['say "hi", then', "it's $5 `x' \\", "=1+1", "'quoted", "गाँव", "007", "NA", "", "<r>x</r>", "end."]
LABELS = {"1": 'Paid in $US, "cash"', "2": "हाँ `q' it's", "3": "Plain", "8": "Don't know"}
SURVEY = Survey(
    "Awkward",
    (
        Variable.of_texts("note", TEXTS, label='=What\'s the $ "note"? ' + "प्रश्न " * 9),
        Variable.of_numbers("pay type", [1, 2, 2, 8, 9, np.nan, 1, 1, 4, 4], value_labels=LABELS, missing="9"),
        Variable.of_numbers(
            "आय", [0.125, -3, -2, -1, 99, 500, 1e-5, 123456789012345, 500, 7], missing="-3 to -1, 99, 7"
        ),
        Variable.of_numbers("by", [19807, np.nan, *[0] * 8], "date"),
        Variable.of_numbers("BY", [1431, np.nan, *[1] * 8], "month"),
    ),
)
NAMES = ["note", "pay_type", "v3", "v_by", "v_BY_2"]


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_csv_runs_no_formula_and_has_names_that_spss_and_stata_allow(tmp_path):
    write_survey(SURVEY, tmp_path / "a.csv")
    header, *rows = read(tmp_path / "a.csv")
    assert header == NAMES
    assert rows[0][1:] == ["1", "0.125", "2024-03-25", "03/2019"]
    assert [row[0] for row in rows] == [*TEXTS[:2], "'=1+1", "''quoted", *TEXTS[4:]]


def test_the_syntax_doubles_quotes_and_declares_missing_codes(tmp_path):
    write_survey(SURVEY, tmp_path / "a.csv")
    lines = (tmp_path / "a.sps").read_text(encoding="utf-8-sig").splitlines()
    assert {"  2 'हाँ `q'' it''s'", "MISSING VALUES pay_type (8, 9).", "MISSING VALUES v3 (-3 THRU -1, 7)."} <= set(
        lines
    )
    assert max(len(line.encode()) for line in lines) <= 256


def test_the_workbook_keeps_text_as_text_with_a_codebook_and_the_log(tmp_path):
    write_survey(corrected(SURVEY, with_cells(SURVEY, {(0, "pay type"): "2"})), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    header, *rows = book["Data"].values
    assert list(header) == SURVEY.names
    assert [row[0] or "" for row in rows] == TEXTS
    assert rows[0][1:] == (2, 0.125, datetime(2024, 3, 25), datetime(2019, 3, 1))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert [row[5:] for row in book["Codebook"].values if row[5]][1:3] == [("1", LABELS["1"], 2), ("2", LABELS["2"], 3)]
    assert list(book["Corrections"].values)[1][1:5] == ("row 1", "pay type", "1", "2")


@pytest.mark.skipif(not shutil.which("pspp"), reason="PSPP is not installed")
def test_pspp_runs_the_syntax_and_gets_the_same_frequencies(tmp_path):
    import pyreadstat

    write_survey(SURVEY, tmp_path / "it's $a.csv")
    syntax = (tmp_path / "it's $a.sps").read_text(encoding="utf-8")
    tables = "FORMATS v3 (F22.5).\nSET TNUMBERS=VALUES.\nFREQUENCIES note pay_type v3 /STATISTICS=NONE.\n"
    (tmp_path / "run.sps").write_text(f"{syntax}SAVE OUTFILE='a.sav'.\n{tables}", encoding="utf-8")
    subprocess.run(
        [shutil.which("pspp"), "-o", "out.csv", "run.sps"], cwd=tmp_path, check=True, env={"LC_ALL": "C.UTF-8"}
    )
    printed = (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert "warning" not in printed
    for variable, table in zip(SURVEY.variables[:3], printed.split("Table: ")[1:], strict=True):
        valid = (row for row in csv.reader(table.splitlines()[2:]) if len(row) > 4 and row[4])  # has a valid percent
        value = str.rstrip if variable.kind == "text" else float
        wanted = Counter(value(variable.text(row)) for row in np.flatnonzero(~variable.absent))
        assert {value(row[1]): int(row[2]) for row in valid} == wanted
    rows, about = pyreadstat.read_sav(tmp_path / "a.sav")
    assert about.column_labels[:3] == [SURVEY["note"].label.strip(), "pay type", "आय"]
    assert about.variable_value_labels["pay_type"] == {float(code): label for code, label in LABELS.items()}
    assert str(rows["v_by"][0]) == "2024-03-25"


def linked_people():
    homes = Survey("Homes", (Variable.of_numbers("hh", [1, 2]), Variable.of_numbers("rooms", [2, 5])))
    people = Survey(
        "People",
        (Variable.of_numbers("home no", [1, 2, 2]),),
        formulas=(Formula("roomy", "home.rooms * 2 > 6"),),
        links=(Link(homes.id, (("home no", "hh"),), "home", "members"),),
    )
    return with_relative(people, homes)


def test_computed_variables_are_exported_with_their_formulas_and_the_links(tmp_path):
    for name in ("a.xlsx", "a.csv"):
        write_survey(linked_people(), tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert list(book["Data"].values) == [("home no", "roomy"), (1, 0), (2, 1), (2, 1)]
    assert list(book["Codebook"].values)[2][4] == "Computed as home.rooms * 2 > 6"
    assert "“People” is linked to a row of “Homes” by home no = hh." in list(book["Links"].values)[1][0]
    assert (tmp_path / "a.csv").read_text(encoding="utf-8-sig").split() == ["home_no,roomy", "1,0", "2,1", "2,1"]
    text = (tmp_path / "a.sps").read_text(encoding="utf-8")
    assert "home.rooms * 2 > 6" in text
    assert "Each row of “People”" in text


def test_a_formula_with_an_error_is_not_exported_as_blanks(tmp_path):
    with pytest.raises(InputError, match="The formula of “roomy” has an error"):
        write_survey(replace(linked_people(), links=()), tmp_path / "a.csv")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(not shutil.which("pspp"), reason="PSPP is not installed")
def test_pspp_takes_the_formulas_and_links_as_attributes(tmp_path):
    write_survey(linked_people(), tmp_path / "a.csv")
    with (tmp_path / "a.sps").open("a", encoding="utf-8") as file:
        file.write("DISPLAY ATTRIBUTES.\n")
    shown = subprocess.run(["pspp", "-O", "format=csv", "a.sps"], cwd=tmp_path, check=True, capture_output=True).stdout
    assert b"home.rooms * 2 > 6" in shown
    assert b"by home no = hh" in shown
