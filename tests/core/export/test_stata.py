"""The files are read back by pyreadstat, by pandas, which has a reader of its own, and by Popdesk."""

import struct
from datetime import date

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given, settings

from core.export.survey import roster_files, write_survey
from core.problems import InputError
from core.progress import Cancelled
from core.reading.opening import open_table
from core.survey.rosters import rosters_of
from core.survey.survey import Survey
from core.survey.variable import Variable
from tests.core.export.forms import contents, households, surveys


@pytest.fixture
def path(tmp_path):
    write_survey(households(), tmp_path / "a.dta")
    return tmp_path / "a.dta"


def written(path, *variables):
    write_survey(Survey("Any", variables), path)
    return path


def test_pyreadstat_gets_labels_dates_and_lettered_missing_values(path):
    rows, about = pyreadstat.read_dta(path, user_missing=True, output_format="dict")
    assert list(rows["size"]) == [2, 1, "a"]
    assert list(rows["hh"]) == ["007", "010", "12"]
    assert rows["visit"][0] == date(2024, 3, 25)
    assert about.original_variable_types["moved"] == "%tm"
    assert about.column_names_to_labels["owns_land"] == "Does it own land?"
    assert about.variable_value_labels["owns_land"] == {1: "Yes", 2: "No", "a": "8 Don't know"}
    assert about.variable_value_labels["caste"] == {1: "General", 5: "Scheduled", "a": "DK No answer"}


def test_pandas_averages_no_missing_code(path):
    rows = pd.read_stata(path, convert_categoricals=False)
    assert (rows["size"].mean(), rows["acres"].mean()) == (1.5, 0.617)
    assert list(rows["moved"][:2]) == [pd.Timestamp(2019, 3, 1), pd.Timestamp(1900, 1, 1)]
    assert list(pd.read_stata(path)["caste"][:2]) == ["Scheduled", "General"]


def test_several_answers_have_a_variable_for_each_code(path):
    rows = pd.read_stata(path, convert_categoricals=False).filter(like="assets").fillna(-1)
    assert rows.to_dict("list") == {
        "assets": ["R P", "B", "Z"],
        "assets_R": [1, 0, -1],
        "assets_B": [0, 1, -1],
        "assets_P": [1, 0, -1],
    }


def test_long_texts_are_whole_in_every_reader(tmp_path):
    first, second = ["प्रश्न" * 900, "", "b", "प्रश्न" * 900], ["c", "d" * 3000, "c", "a"]
    path = written(tmp_path / "a.dta", Variable.of_texts("x", first), Variable.of_texts("y", second))
    assert pd.read_stata(path).to_dict("list") == {"x": first, "y": second}
    assert pyreadstat.read_dta(path)[0].to_dict("list") == {"x": first, "y": second}


def test_more_missing_codes_than_letters_are_kept_as_text(tmp_path):
    path = written(tmp_path / "a.dta", Variable.of_numbers("x", [5, *range(900, 930)], missing="900 to 999"))
    rows = pd.read_stata(path, convert_categoricals=False)
    assert rows["x"].mean() == 5
    assert list(rows["x_missing"]) == ["", *map(str, range(900, 930))]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(surveys())
def test_any_survey_comes_back_and_the_peers_find_the_same_answers(tmp_path_factory, survey):
    write_survey(survey, path := tmp_path_factory.mktemp("stata") / "a.dta")
    assert contents(open_table(path, {}).load()) == contents(survey)
    pd.read_stata(path)
    for rows in (
        pd.read_stata(path, convert_categoricals=False, convert_dates=False),
        pyreadstat.read_dta(path, disable_datetime_conversion=True)[0],
    ):
        assert rows.columns.str.fullmatch(r"[A-Za-z]\w{0,31}").all()
        if (first := survey.variables[0]).kind == "number":
            np.testing.assert_array_equal(rows.iloc[:, 0].astype(float), first.numbers)


def test_chosen_columns_of_a_long_file_come_back(tmp_path):
    ages = Variable.of_numbers("age now", np.arange(3000) % 100, missing="98, 99")
    notes = Variable.of_texts("note", ["x" * 300, "", "y"] * 1000)
    path = written(tmp_path / "a.dta", notes, ages, Variable.of_numbers("other", np.zeros(3000)))
    assert contents(open_table(path, {}).load(["age now", "note"])) == contents(Survey("", (notes, ages)))


def with_time_stamp(content):
    """As Stata saves it. Every section then starts later."""
    stamp, at = b"01 Jan 2025 10:00", content.index(b"<map>") + 5
    starts = [start and start + len(stamp) for start in struct.unpack_from("<14Q", content, at)]
    content = content[:at] + struct.pack("<14Q", *starts) + content[at + 112 :]
    return content.replace(b"<timestamp>\0", b"<timestamp>\x11" + stamp)


def test_what_was_changed_in_stata_is_kept(path):
    content = path.read_bytes().replace(b"Scheduled\0", b"Protected\0").replace(b"acres\0", b"plots\0")
    path.write_bytes(with_time_stamp(content))
    survey = open_table(path, {}).load()
    assert {"plots", "assets_R"} <= set(survey.names)
    assert survey["caste"].value_labels == {"01": "General", "05": "Protected"}
    assert (survey["size"].text(2), survey["size"].missing) == ("99", "99")


def test_a_note_that_makes_no_sense_leaves_missing_values_blank(path):
    path.write_bytes(path.read_bytes().replace(b'"letters": [99.0]', b'"letters": ["99"]'))
    assert open_table(path, {}).load()["size"].text(2) == ""


@pytest.mark.parametrize(("suffix", "beside"), [(".dta", [".dta"]), (".csv", [".csv", ".sps"]), (".xlsx", [])])
def test_rosters_are_written_beside_it_and_replace_nothing_unasked(tmp_path, suffix, beside):
    survey, path = households(), tmp_path / f"a{suffix}"
    assert roster_files(survey, path) == [tmp_path / f"a_members{each}" for each in beside]
    for file in roster_files(survey, path)[-1:]:
        file.write_text("mine")
        with pytest.raises(InputError, match="would replace the file “a_members"):
            write_survey(survey, path)
        assert [each.read_text() for each in tmp_path.iterdir()] == ["mine"]
    write_survey(survey, path, replace_rosters=True)
    assert all(file.stat().st_size > 10 for file in roster_files(survey, path))


def test_a_roster_comes_back_from_its_file(path):
    back = contents(open_table(path.with_stem("a_members"), {}).load())
    assert back.pop("share")
    assert back == contents(rosters_of(households())[0].survey)


def test_a_cancelled_export_leaves_no_file(tmp_path):
    def stop_at_the_roster(share):
        if share >= 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        write_survey(households(), tmp_path / "a.dta", stop_at_the_roster)
    assert list(tmp_path.iterdir()) == []
