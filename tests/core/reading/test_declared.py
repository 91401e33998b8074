"""What workbooks and statistical files declare beside their values."""

import gzip
import struct
from datetime import date
from pathlib import Path

import numpy as np
import pandas
import pyreadstat
import pytest

from core.problems import InputError
from core.reading import stata, statistical
from core.reading.dates import declared_dates
from core.reading.opening import open_table
from core.survey.variable import Variable

SPSS_SECONDS = (date(2004, 8, 1) - date(1582, 10, 14)).days * 86_400
DAYS_FROM_1960 = (date(2004, 8, 1) - date(1960, 1, 1)).days


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbooks_merged_cells_percentages_errors_and_hidden_rows(suffix, shown, loaded, noted):
    path = Path(__file__).with_name(f"marks.{suffix}")  # made up; XlsxWriter wrote it and LibreOffice converted it
    assert shown(path) == (
        "Village=Rampur/Rampur/Sonpur/Sonpur; Users Any=0.07/0.125/0.163/0.5; Users Modern=0.035/0.0625/0.0815/0.25; "
        "Ratio=1//3/4; Shown=7/12.5/16.3/50"
    )
    assert [each.unit for each in loaded(path).variables] == ["", "fraction", "fraction", "", ""]
    assert "1 of 4, from row 5" in noted(path)["hidden_rows"]
    assert "row 4, column “Ratio”" in noted(path)["error_cells"]


@pytest.mark.parametrize(
    ("program", "display", "value", "expected"),
    [
        ("Stata", "%tdDD/NN/CCYY", DAYS_FROM_1960, "2004-08-01"),
        ("Stata", "%tc", DAYS_FROM_1960 * 86_400_000 + 5000, "2004-08-01"),
        ("Stata", "%tw", 44 * 52 + 1, "2004-01-11"),
        ("Stata", "%tm", 44 * 12 + 7, "2004-08"),
        ("Stata", "%tm", -1, "1959-12"),
        ("Stata", "%tq", 44 * 4 + 2, "2004-08-16"),
        ("Stata", "%th", 44 * 2, "2004-04-01"),
        ("SPSS", "EDATE10", SPSS_SECONDS, "2004-08-01"),
        ("SPSS", "MOYR8", SPSS_SECONDS, "2004-08"),
        ("SPSS", "QYR8", SPSS_SECONDS, "2004-08-16"),
        ("SAS", "DATE9", DAYS_FROM_1960, "2004-08-01"),
        ("SAS", "DATETIME20", DAYS_FROM_1960 * 86_400, "2004-08-01"),
        ("SAS", "MONYY7", DAYS_FROM_1960, "2004-08"),
        ("SAS", "YYQ6", DAYS_FROM_1960, "2004-08-16"),
    ],
)
def test_a_date_is_read_by_its_format(program, display, value, expected):
    kind, levels = declared_dates(program, display, np.array([value], float))
    assert Variable.of_numbers("born", levels, kind).text(0) == expected


def test_a_bad_date_is_left_blank_with_a_note(tmp_path, shown, noted):
    path = tmp_path / "dates.dta"
    pyreadstat.write_dta(pandas.DataFrame({"seen": [0, 99_999_999.0]}), path, variable_format={"seen": "%td"})
    assert shown(path) == "seen=1960-01-01/"
    assert "“seen”" in noted(path)["bad_dates"]


@pytest.mark.parametrize("batch", [20, 10**6])
def test_spss_labels_missing_codes_long_identifiers_and_weight(batch, tmp_path, loaded, monkeypatch):
    monkeypatch.setattr(statistical, "BATCH_CELLS", batch)
    path, ids = tmp_path / "list.sav", [1001001001001001.0 + at for at in range(3)]
    frame = pandas.DataFrame({"name": ["Asha Devi Yadav", "Om", ""], "id": ids, "w": [1.5, 2, 1], "away": [0, 98, -2]})
    pyreadstat.write_sav(
        frame,
        path,
        column_labels={"id": "Woman", "away": "Migrants"},
        variable_value_labels={"away": {98: "Unsure"}},
        missing_ranges={"away": [{"lo": -5, "hi": -1}, 98]},
    )
    assert loaded(path).origin.weight == ""
    content = bytearray(path.read_bytes())
    struct.pack_into("<i", content, 76, 4)  # the header names the weight's slot, and the name takes two
    path.write_bytes(content)
    survey = loaded(path)
    away = survey["away"]
    assert (away.label, away.value_labels, away.missing) == ("Migrants", {"98": "Unsure"}, "-5 to -1, 98")
    assert (away.text(1), away.absent.tolist()) == ("98", [False, True, True])
    assert survey["id"].levels.tolist() == [str(int(each)) for each in ids]
    assert survey.origin.weight == "w"


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("version", [114, 117, 118, 119])
def test_statas_rows_are_as_pandas_wrote_them(version, order, tmp_path, monkeypatch):
    monkeypatch.setattr(stata, "_BATCH_BYTES", 5000)
    path, random = tmp_path / "women.dta", np.random.default_rng(1)
    frame = pandas.DataFrame({f"v{size}": random.integers(-100, 100, 1500).astype(f"i{size}") for size in (1, 2, 4)})
    frame["single"] = np.where(frame.v1 > 0, 0.1, np.nan).astype("f4")
    frame["full"] = np.where(frame.v2 > 0, random.random(1500), np.nan)
    frame["place"] = random.choice(["Ségou", "Mopti", ""], 1500)
    frame.to_stata(path, version=version, byteorder=order, write_index=False)
    opened = open_table(path, {})
    survey = opened.load()
    for name in ("v1", "v2", "v4", "full"):
        np.testing.assert_array_equal(survey[name].numbers, frame[name])
    assert survey["single"].levels.tolist() == [0.1]
    assert list(map(survey["place"].text, range(1500))) == frame.place.tolist()
    assert opened.load(["v2"]).names == ["v2"]


def test_statas_long_texts(tmp_path, shown):
    frame = pandas.DataFrame({"note": ["late", "early"], "away": [1, 0]})
    frame.to_stata(tmp_path / "notes.dta", version=118, convert_strl=["note"], write_index=False)
    assert shown(tmp_path / "notes.dta") == "note=late/early; away=1/0"


def test_an_old_stata_file_may_hold_utf_8(tmp_path, shown, noted):
    path = tmp_path / "old.dta"
    pandas.DataFrame({"place": ["XXXXXX"], "away": [1]}).to_stata(path, version=117, write_index=False)
    path.write_bytes(path.read_bytes().replace(b"XXXXXX", "गा".encode()))
    assert (shown(path), noted(path)) == ("place=गा; away=1", {})
    with pytest.raises(InputError, match="another encoding"):
        shown(path, encoding="ascii")


@pytest.mark.parametrize(
    ("name", "content"), [("a.RData", gzip.compress(b"RDX3\n", mtime=0)), ("a.csv", b"X\n\0\0\0\x03")]
)
def test_rs_files_are_named(name, content, tmp_path, loaded):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=" R data file"):
        loaded(tmp_path / name)
