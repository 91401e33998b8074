"""Guess only what cannot be wrong: which column takes a role unasked, and what its cells then mean."""

from dataclasses import replace

import pandas
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.migration.analysis import ANALYSIS as MIGRATION
from core.notation.table import Table
from core.problems import InputError
from core.roles.deriving import dataset_from, derive
from core.survey.survey import Origin, Survey
from core.survey.variable import Variable

COUNTS = [0, 2, 0, 1, 0, 3, 1, 0, 0, 1, 2, 0]
TALLY = "0 6, 1 3, 2 2, 3 1"
SERIES = "1993 3100000 0.125, 1998 3650000 0.163"


def households(header, line):
    return (
        header + "\n" + "".join(line.format(id=at, size=3 + at * 7 % 5, m=m) + "\n" for at, m in enumerate(COUNTS, 1))
    )


@pytest.mark.parametrize(
    "name",
    [
        "n_migrants",
        "NumMigrants",
        "Total migrants",
        "How many migrants?",
        "q12_migrants",
        "Migrants (adults)",
        "migrants_2024",
    ],
)
def test_a_whole_header_names_its_column(name, rows):
    assert rows(households(f"hhid,member_count,{name}", "{id},{size},{m}")) == TALLY


@pytest.mark.parametrize("other", ["land_value", "value", "count", "n", "male migrants", "x"])
def test_a_vague_word_makes_no_choice(other, refusal, rows):
    text = households(f"hhid,absent,{other}", "{id},{m},{size}")
    assert refusal(text).option == "column"
    assert rows(text, column="absent") == TALLY


def test_two_claims_are_asked(refusal):
    assert refusal(households("migrant,n_migrants", "{size},{m}")).option == "column"


@settings(max_examples=60, derandomize=True)
@given(
    st.lists(st.sampled_from(["size", "land", "member_count", "n", "value", "count", "age", "f"]), unique=True),
    st.randoms(),
)
def test_other_columns_never_change_a_list_unasked(others, chance):
    variables = [Variable.of_numbers(name, [chance.randrange(1, 9) for _ in COUNTS]) for name in others]
    variables.insert(chance.randint(0, len(others)), Variable.of_numbers("migrants", COUNTS))
    try:
        dataset = derive(dataset_from(Survey("s", tuple(variables)), MIGRATION.data, {}), MIGRATION.data).dataset
    except InputError:
        return
    assert ", ".join(map(" ".join, dataset.table.rows)) == TALLY


@pytest.mark.parametrize("header", ["x,f,fx", "Migrants (x),Households (f),fx", "Migrants,Households,Total migrants"])
def test_a_textbook_table(header, rows):
    assert rows(f"{header}\n0,401,0\n1,147,147\n2,68,136\n") == "0 401, 1 147, 2 68"


def test_total_migrants_are_not_taken_for_classes(refusal):
    assert refusal("Size,Households,Migrants\n0,401,0\n1,147,147\n2,68,136\n").option == "column"


@pytest.mark.parametrize("whole", ["Total", "All areas", "Nepal"])
def test_the_whole_is_not_counted_beside_its_parts(whole, rows, notes):
    text = f"area,migrants,households\n{whole},0,30\n{whole},1,9\nRural,0,20\nRural,1,5\nUrban,0,10\nUrban,1,4\n"
    assert rows(text) == "0 30, 1 9"
    assert rows(text, group="area") == "Rural 0 20, Rural 1 5, Urban 0 10, Urban 1 4"
    assert whole in notes(text)["whole"]


def test_a_part_is_not_taken_for_the_whole(refusal):
    assert refusal("Migrants,Households (rural),Urban\n0,20,10\n1,5,4\n2,1,1\n").option == "frequency"


def test_a_lists_unnamed_sum_is_left_out_or_pointed_to(rows, notes):
    assert rows(households("hhid,migrants", "{id},{m}") + ",10\n") == TALLY
    assert "row 14" in notes(households("migrants", "{m}") + "10\n")["sum_row"]


def test_blanks_that_a_skip_left_are_pointed_to(rows, notes):
    text = "any,migrants\n" + "".join(f"yes,{m}\n" if m else "no,\n" for m in COUNTS)
    assert "6 cells that are blank" in notes(text)["skip_pattern"]
    assert rows(text, blanks="zero") == TALLY
    assert "skip_pattern" not in notes(text, blanks="missing")


def test_words_for_none_and_for_no_answer(rows, notes):
    text = "migrants,households\nNo migrants,40\n1,9\nDon't know,3\n99,1\n"
    assert rows(text) == "0 40, 1 9, 99 1"
    assert notes(text)["excluded"] == "Left out as missing: 3 of 53."
    assert "99" in notes(text)["missing_codes"]


def test_a_group_named_only_at_its_head_is_carried_down(rows):
    assert rows("village,migrants\nA,0\n,1\n,0\nB,1\n,1\n,0\n", group="village") == "A 0 2, A 1 1, B 0 1, B 1 2"


@pytest.fixture
def labelled(tmp_path):
    def labelled(codes, labels, name="migrants"):
        frame = pandas.DataFrame({name: codes})
        pyreadstat.write_sav(frame, tmp_path / "labelled.sav", variable_value_labels={name: labels})
        return tmp_path / "labelled.sav"

    return labelled


@pytest.mark.parametrize(
    ("codes", "labels", "expected"),
    [
        ([0, 1, 0, 8, 9], {8: "Don't know", 9: "Missing"}, "0 2, 1 1"),
        ([0, 1, 0, 98], {98: "NSP"}, "0 2, 1 1"),
        ([1, 2, 1, 3], {1: "0", 2: "1", 3: "2"}, "0 2, 1 1, 2 1"),
        ([1, 2, 1, 3], {1: "None", 2: "One migrant", 3: "2 or more"}, "0 2, 1 1, 2+ 1"),
        ([0, 1, 0, 7], {7: "3+"}, "0 2, 1 1, 3+ 1"),
    ],
)
def test_labels_say_what_codes_mean(codes, labels, expected, labelled, rows):
    assert rows(labelled(codes, labels)) == expected


@pytest.mark.parametrize("labels", [{1: "0", 2: "1-2", 3: "3 or more"}, {1: "Few", 2: "Some", 3: "Many"}])
def test_bands_are_not_quantities(labels, labelled, refusal, rows):
    path = labelled([1, 2, 3, 1], labels)
    assert refusal(path).option == "labels"
    assert rows(path, labels="ignore") == "1 2, 2 1, 3 1"


def test_another_label_on_an_outlying_count_is_pointed_to(labelled, notes):
    assert "Whole family" in notes(labelled([0, 1, 0, 7], {7: "Whole family"}))["labelled_code"]


@pytest.mark.parametrize(
    "text",
    [
        "Year,MWRA,CPR (%),N\n1993,3100000,12.5,7540\n1998,3650000,16.3,7881\n",
        "Year,Women,Any method,Unmet need (%)\n1993,3100000,12.5,35\n1998,3650000,16.3,31\n",
        "Year,Couples (in lacs),CPR\n1993,31,12.5\n1998,36.5,16.3\n",
        "Year,Women x1000,Users per 1000 women\n1993,3100,125\n1998,3650,163\n",
        "Married women (in thousands)\n\nYear,Women,CPR\n1993,3100,12.5\n1998,3650,16.3\n",
        "A survey of 2 million women\n\nYear,Women,CPR\n1993,3100000,12.5\n1998,3650000,16.3\n",
        "Survey,Women 15-49,CPR\n1993 DHS,3100000,12.5\n1995 DHS,3200000,\nMICS (1998),3650000,16.3\n",
        "Year,Women,CPR\n93,3100000,12.5\n98,3650000,16.3\n",
    ],
)
def test_a_published_series(text, rows):
    assert rows(text, "campaign") == SERIES


@pytest.mark.parametrize(
    ("header", "first", "setting"),
    [
        ("Year,Women,CPR", "3.1,12.5", "population_scale"),
        ("Year,Women (in dozens),CPR", "3100,12.5", "population_scale"),
        ("Year,Women,Users", "3100000,388", "adopters_scale"),
        ("Year,CPR,N", "12.5,7540", "population_column"),
        ("Year,Women,Unmet need (%)", "3100000,12.5", "column"),
    ],
)
def test_a_series_in_doubt_is_asked(header, first, setting, refusal):
    assert refusal(f"{header}\n1993,{first}\n1998,{first}\n", "campaign").option == setting


def test_two_countries_are_not_one_series(refusal, rows):
    text = "country,year,women,share\nA,1993,3100000,0.125\nA,1998,3650000,0.163\nB,1995,900,0.3\nB,2001,950,0.4\n"
    assert refusal(text, "campaign").option == "keep"
    assert rows(text, "campaign", keep="country=A") == SERIES


@pytest.mark.parametrize(
    ("header", "time"), [("Person-months", 1200), ("Exposure (days)", 36525), ("Woman-years ('000)", 0.1)]
)
def test_exposure_is_turned_into_years(header, time, rows):
    assert (
        rows(f"Parity,Births,Deaths,{header}\n1,30,1,{time}\n2,20,2,{time}\n", "sterilization")
        == "1 30 1 100, 2 20 2 100"
    )


@pytest.mark.parametrize(
    "text",
    [
        "caseid,b1,b2\n1,3,2001\n1,4,2003\n",
        "caseid,Year of birth,Month of birth\n1,2001,March\n1,2003,Apr\n",
        "woman_id,year,month\n1,2001,3\n1,2003,4\n",
        "caseid,b3\n1,2061\n1,2086\n",  # Nepal's century-month codes
    ],
)
def test_months_of_birth(text, rows):
    assert rows(text, "fertility") == "25 1"


def test_years_are_not_taken_for_century_month_codes(refusal, rows):
    assert refusal("caseid,dob\n1,2001\n1,2003\n", "fertility").option == "date_numbers"
    assert rows("caseid,dob\n1,2001\n1,2003\n", "fertility", date_numbers="years") == "24 1"


def test_nepals_calendar_has_longer_months(imported):
    dataset = imported("caseid,dob\n1,2061-02-32\n1,2063-02-32\n", "fertility")
    assert float(dataset.table.rows[0][0]) == pytest.approx(2, abs=0.003)


DHS = "v005,v021,v022,v023,v201\n" + "".join(f"{10 + at},{at % 4},{at % 2},0,{m}\n" for at, m in enumerate(COUNTS))


def test_a_design_is_offered_to_migration_and_not_taken(imported, notes):
    assert imported(DHS, column="v201").layout == "counts"
    assert "weight “v005”, cluster “v021” and stratum “v022”" in notes(DHS, column="v201")["design_offered"]
    assert "design_offered" not in notes(DHS, column="v201", weight="v005", cluster="v021", stratum="none")


def test_a_filter_leaves_the_design_whole(imported):
    records = derive(imported(DHS, column="v201", cluster="v021", keep="v021=1"), MIGRATION.data).records
    assert (records.kept.sum(), len(records.design.strata)) == (3, 4)


def test_a_row_with_no_cluster_is_named(refusal):
    assert refusal("psu,migrants\n1,0\n,1\n2,0\n2,1\n", cluster="psu").text.startswith("Row 3, column “psu”")


def test_a_declared_weight_is_used_and_said():
    variables = (Variable.of_numbers("migrants", COUNTS), Variable.of_numbers("w", [0.5, 1.5] * 6))
    survey = Survey("s", variables, Origin(weight="w"))
    result = MIGRATION(dataset_from(survey, MIGRATION.data, {}))
    assert result.value("mean") == pytest.approx(sum(m * w for m, w in zip(COUNTS, [0.5, 1.5] * 6, strict=True)) / 12)
    assert "declared_weight" in [note.code for note in result.notes]
    assert dataset_from(survey, MIGRATION.data, {"weight": "none"}).layout == "counts"


def test_a_result_names_its_file_layout_and_columns(imported):
    result = MIGRATION(imported(households("hhid,size,away", "{id},{size},{m}"), column="C"))
    assert result.to_json()["source"] == "table.csv; one row per household; migrants: away"


def test_a_table_put_in_by_a_program_is_the_one_analysed(imported):
    dataset = imported(households("hhid,migrants", "{id},{m}"))
    own = replace(dataset, table=Table.of(dataset.table.columns, [(0, 70), (1, 20), (2, 10)]))
    assert (MIGRATION(dataset).value("households"), MIGRATION(own).value("households")) == (12, 100)


def test_a_class_left_empty_is_named_unless_it_is_the_last(refusal, notes):
    assert refusal("migrants,households\n,1401\n1,147\n2,68\n").text.startswith("Row 2, column “migrants”")
    assert notes("migrants,households\n0,90\n1,7\nNA,3\n") == {"excluded": "Left out as missing: 3 of 100."}


def test_two_series_are_not_taken_for_two_roles(refusal):
    assert refusal("village,15-19,20-24\nRampur,40,14\nSonpur,30,10\n").option is not None
    assert refusal('Year,"CPR, Xland","CPR, Yland"\n2005,12,20\n2010,16,26\n', "campaign").option is not None


def test_new_roles_replace_the_table_that_the_old_ones_gave(imported):
    dataset = imported(households("hhid,migrants", "{id},{m}"))
    assert MIGRATION(replace(dataset, roles=(*dataset.roles, ("keep", "hhid<=8")))).value("households") == 8


def test_a_column_of_yes_and_no_is_pointed_to(notes):
    assert "only 0 and 1" in notes("migrant\n" + "0\n0\n1\n" * 10)["yes_or_no"]
    assert notes("migrant\n" + "0\n2\n1\n" * 10) == {}


def test_two_years_are_not_added_up_without_a_warning(imported):
    (note,) = imported("year,migrants,households\n2001,0,50\n2001,1,9\n2011,0,60\n2011,1,20\n").notes
    assert (note.level, note.code) == ("warning", "subdivided")
