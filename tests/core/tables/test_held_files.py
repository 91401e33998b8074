"""Faults that real downloads and exports showed. Each file is made here, and its right reading is known."""

import pandas as pd
import pyreadstat
import pytest

from core.notation.missing import means_no_answer
from core.problems import InputError
from core.reading.opening import open_table
from core.registry import ANALYSES
from core.tables.reader import read


def loaded(source):
    return open_table(source, {}).load()


def notes(dataset):
    return {note.code: note.text for note in dataset.notes}


def test_a_series_called_total_is_kept_though_its_first_column_has_blanks():
    years = {2019: "43.0", 2014: "45.1", 2008: "", 2003: ""}
    lines = [f"{year} DHS,{part},{need},30.1" for year, need in years.items() for part in ("Total", "Urban")]
    assert loaded("\n".join(["Survey,Characteristic,Unmet need,Use", *lines])).size == 8


@pytest.mark.parametrize("year", ["(2019)", "*2019", "[2019]"])
def test_a_last_year_with_a_mark_is_not_a_note(year):
    assert loaded(f"Year,CPR\n2003,21.5\n2008,28.4\n2014,35.2\n{year},41.8\n").size == 4


def test_a_note_with_a_number_in_every_column_is_warned_of():
    survey = loaded("Year,Women,CPR\n2003,42,21.5\n2008,49,28.4\n2014,57,35.2\n(projected),64,41.8\n")
    assert (survey.size, "row_as_note" in notes(survey.origin)) == (3, True)


def test_survey_solutions_codes_are_missing_everywhere():
    survey = loaded("plots,village\n3,Alto\n-999999999,##N/A##\n2,Baixo\n")
    assert [each.absent.tolist() for each in survey.variables] == [[False, True, False]] * 2


@pytest.mark.parametrize(("code", "warned"), [(999, True), (-9, True), (-88, True), (12, False)])
def test_an_outlying_code_in_a_covariate_is_warned_of(code, warned):
    text = "migrants,plots\n" + "".join(f"{row % 3},{row % 7}\n" for row in range(30)) + f"1,{code}\n"
    dataset = read(text, ANALYSES["migration"].data, {"covariates": "plots"})
    assert ("missing_codes_in_plots" in notes(dataset)) == warned


@pytest.mark.parametrize("label", ["NON REPONSE", "Non renseigné", "No sabe/No contesta", "Não respondeu", "NS/NR"])
def test_no_answer_is_known_in_other_languages(label):
    assert means_no_answer(label)


@pytest.mark.parametrize("label", ["Non", "No", "Não", "No se casó", "Sans emploi", "Sin educación"])
def test_a_plain_no_is_an_answer(label):
    assert not means_no_answer(label)


def test_what_spss_prints_under_missing_is_missing():
    text = "\t\tFrequency\tPercent\nValid\t0\t40\t66.7\n\t1\t15\t25.0\n\tTotal\t55\t91.7\n"
    text += "Missing\t8\t2\t3.3\n\t9\t3\t5.0\n"
    assert loaded(text).variables[1].absent.tolist() == [False, False, True, True]


@pytest.mark.parametrize("per", ["100,000", "1,00,000"])
def test_a_header_is_not_split_at_the_comma_of_its_own_number(per):
    assert loaded(f"parity,deaths per {per},births\n1,250,40\n2,200,60\n").names == [
        "parity",
        f"deaths per {per}",
        "births",
    ]


@pytest.mark.parametrize("mark", ",;")
def test_whole_lines_in_quotes_are_a_table(mark):
    survey = loaded('"migrants,households"\n"0,300"\n"1,80"\n'.replace(",", mark))
    assert survey["households"].numbers.tolist() == [300, 80]


def test_one_column_of_decimal_commas_in_quotes_stays_one_column():
    assert loaded('"interval"\n"1,5"\n"2,25"\n').variables[0].numbers.tolist() == [1.5, 2.25]


def test_a_last_accent_stays_in_an_older_stata_file(tmp_path):
    towns = pd.DataFrame({"labelled": pd.Categorical(["Lomé", "Kara"]), "written": ["Lomé", "Kara"]})
    towns[["labelled"]].to_stata(tmp_path / "a.dta", version=114, write_index=False)
    towns[["written"]].to_stata(tmp_path / "b.dta", version=114, write_index=False)
    assert "Lomé" in loaded(tmp_path / "a.dta")["labelled"].value_labels.values()
    assert loaded(tmp_path / "b.dta")["written"].text(0) == "Lomé"


def test_one_cut_character_leaves_a_unicode_file_as_it_is(tmp_path):
    pyreadstat.write_dta(pd.DataFrame({"village": ["पाटन", "कीर्तिXY"]}), str(path := tmp_path / "a.dta"))
    path.write_bytes(path.read_bytes().replace(b"XY", "प".encode()[:2]))
    assert list(map(loaded(path)["village"].text, (0, 1))) == ["पाटन", "कीर्ति"]


@pytest.mark.parametrize(
    ("start", "named"),
    [
        (b"<stata_dta><header><release>120</release>", "Stata 18"),
        (b"SQLite format 3\0", "CSPro"),
        (b"[Dictionary]\r\n", "CSPro"),
    ],
)
def test_a_sound_file_that_is_not_read_is_named(tmp_path, start, named):
    (path := tmp_path / "a.dat").write_bytes(start)
    with pytest.raises(InputError, match=named):
        loaded(path)


SERIES = "Year,{},CPR (%)\n2003,{},21.5\n2008,{},28.4\n2014,{},35.2\n2019,{},41.8\n"


@pytest.mark.parametrize(
    "cells", [("Population", "MW", "EM", "MW", "MW"), ("data_series_type", "DHS", "MICS", "DHS", "Other")]
)
def test_a_column_of_words_does_not_stop_one_series(cells):
    assert len(read(SERIES.format(*cells), ANALYSES["campaign"].data, {}).table.rows) == 4


@pytest.mark.parametrize("header", ["Total population", '"Population, total"'])
def test_the_population_of_all_ages_is_not_taken_for_the_women(header):
    with pytest.raises(InputError, match="Which column holds Population"):
        read(SERIES.format(header, 21e6, 23e6, 26e6, 30e6), ANALYSES["campaign"].data, {})


def test_a_column_is_found_without_the_title_that_stands_above_every_header():
    text = ",H-07 HOUSEHOLDS,,,\n,Rural,,Urban,\n"
    text += "Away,Households,Persons,Households,Persons\n0,40,200,30,100\n1,9,50,7,30\n"
    assert loaded(text).find("Urban Households", "").numbers.tolist() == [30, 7]


def test_ipums_names_bring_their_design():
    lines = (f"{1 + row % 4},{1 + row % 2},1440,{1000 + row},{1380 + row}" for row in range(40))
    text = "\n".join(["IDHSPSU,PERWEIGHT,INTDATECMC,DOBCMC,KIDDOBCMC_01", *lines])
    assert "PERWEIGHT" in notes(read(text, ANALYSES["fertility"].data, {}))["design_recognised"]


def test_a_row_of_a_series_that_is_taken_as_a_total_is_warned_of():
    text = "Year,Area,CPR\n2003,Urban,21\n2008,Urban,28\n2014,Urban,35\n2019,Total,30\n"
    assert "Row 5" in notes(read(text, ANALYSES["campaign"].data, {}))["total_left_out"]


def test_weighted_frequencies_get_advice_on_weights():
    with pytest.raises(InputError, match="If these are weighted frequencies"):
        read("months,freq\n12,40.25\n24,12.5\n36,3.75\n", ANALYSES["fertility"].data, {"layout": "frequencies"})


def test_a_binary_column_does_not_stop_a_stata_file(tmp_path):
    table = pd.DataFrame({"migrants": [0, 1, 2], "photo": ["x" * 3000] * 3})
    table.to_stata(path := tmp_path / "a.dta", version=118, write_index=False, convert_strl=["photo"])
    content = bytearray(path.read_bytes())
    start = content.index(b"GSO")
    content[start + 15], content[start + 20 : start + 22] = 129, b"\xff\xfe"  # the type for bytes, and two of them
    path.write_bytes(content)
    survey = loaded(path)
    assert (survey.names, "“photo”" in notes(survey.origin)["binary"]) == (["migrants"], True)


def test_fixed_width_data_is_named_and_a_table_with_spaces_is_read(tmp_path):
    (path := tmp_path / "a.dat").write_text("0101 1 25031\n0102 2 31 42\n010312 45 03\n01041  50110\n")
    with pytest.raises(InputError, match="fixed-width"):
        loaded(path)
    path.write_text("   0  401\n   1  147\n   2   57\n")
    assert loaded(path).size == 3


@pytest.mark.parametrize(
    ("text", "columns", "answers"),
    [
        ("status,migrants,hh\nvalid,0,1\nvalid,1,2\nmissing,0,3\n", 3, 3),
        ("\tq\tFrequency\nValide\t0\t400\n\t3 ou plus\t15\nManquant\t9,00\t2\n", 3, 2),
        ('"Interval, months"\n"1,5"\n"2,25"\n"3,5"\n', 1, 3),
        ('"migrants,households"\n"0,300"\n"1,80"\n"2,20"\nSource: survey, 2019\n', 2, 3),
        ("parity,deaths per 100,000,births\n1,40,250,\n2,60,200,\n", 3, 2),
        ("id,q1,12 months\n1,4\n2,5\n3,6,7\n4,2\n", 3, 4),
        ("Area,Wards,Homes\nA,3,10\nB,4,20\nTotal,7,30\nA,2,5\nB,7,6\nTotal,,11\nA,2,5\nB,1,6\nTotal,3,11\n", 3, 6),
    ],
)
def test_a_table_that_only_looks_like_one_of_these_is_read_as_it_is(text, columns, answers):
    variables = loaded(text).variables
    assert (len(variables), int((~variables[min(columns - 1, 1)].absent).sum())) == (columns, answers)


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (("Residence type", "Rural", "Urban", "Rural", "Urban"), "several series"),
        (("Women", *["2 million"] * 4), "Row 2"),
    ],
)
def test_two_series_and_a_population_in_words_are_still_asked_about(cells, said):
    with pytest.raises(InputError, match=said):
        read(SERIES.format(*cells), ANALYSES["campaign"].data, {})


def test_latin_1_in_a_newer_stata_file_keeps_its_last_accent(tmp_path):
    pyreadstat.write_dta(pd.DataFrame({"town": ["LomX", "Kara"]}), str(path := tmp_path / "a.dta"))
    path.write_bytes(path.read_bytes().replace(b"LomX", b"Lom\xe9"))
    assert loaded(path)["town"].text(0) == "Lomé"
