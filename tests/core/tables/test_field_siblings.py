"""Tables as offices and programs save them, each of which once gave a wrong number that looked right."""

import pytest

from core.notation.missing import means_no_answer

SERIES = "1993 3100000 0.125, 1998 3650000 0.163"
WORLD_BANK = (
    "Country Name,Country Code,Indicator Name,Indicator Code,1993,1995,1998\n"
    'X,XLD,"Population, female",SP.POP,3100000,3300000,3650000\n'
    'X,XLD,"Contraceptive prevalence, any method (% of married women)",SP.DYN,12.5,,16.3\n'
    'Y,YLD,"Population, female",SP.POP,900,950,990\n'
    'Y,YLD,"Contraceptive prevalence, any method (% of married women)",SP.DYN,40,41,4x\n'
)


def series(header, unit):
    return f'Year,"{header}",CPR (%)\n1993,{3_100_000 / unit:g},12.5\n1998,{3_650_000 / unit:g},16.3\n'


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Women (thous.)", 1e3),
        ("pop1000", 1e3),
        ("Mujeres (miles)", 1e3),
        ("Women (10,000s)", 1e4),
        ("Women (tens of thousands)", 1e4),
        ("Women (100,000s)", 1e5),
        ("Women (hundred thousands)", 1e5),
        ("Women (1,000,000s)", 1e6),
    ],
)
def test_a_multiple_is_read_whole(rows, header, unit):
    assert rows(series(header, unit), "campaign") == SERIES


@pytest.mark.parametrize("layout", ["Table 1. Women, thousands\n\n{}", "{}\nNote: women are in thousands\n"])
def test_a_multiple_may_stand_above_or_below_the_table(rows, layout):
    assert rows(layout.format(series("Women", 1e3)), "campaign") == SERIES


def test_mil_is_asked_since_it_has_two_meanings(refusal):
    assert refusal(series("Women (mil)", 1e3), "campaign").option == "population_scale"


@pytest.mark.parametrize("other", ["Knows any method (%)", "Ever used any method (%)"])
def test_knowledge_and_past_use_are_not_use(rows, other):
    table = f"Year,Women,{other},CPR (%)\n1993,3100000,70,12.5\n1998,3650000,80,16.3\n"
    assert rows(table, "campaign") == SERIES


@pytest.mark.parametrize("other", ["TFR", "Married women currently using any modern method"])
def test_a_small_figure_is_not_the_population(rows, other):
    assert rows(f"Year,CPR (%),{other}\n1993,12.5,6\n1998,16.3,5\n", "campaign") == "1993  0.125, 1998  0.163"


def test_one_country_of_a_world_bank_download_is_kept(rows, refusal):
    assert "“Country Name”" in refusal(WORLD_BANK.replace("4x", "42"), "campaign").text
    assert rows(WORLD_BANK, "campaign", keep="Country Name=X") == SERIES
    assert "column G" in refusal(WORLD_BANK, "campaign", keep="Country Name=Y").text


def test_undatas_numbered_footnotes_are_not_years(rows):
    table = 'Year,Women,CPR (%)\n1993,3100000,12.5\n1998,3650000,16.3\n\n"footnoteSeqID","Footnote"\n1,Married\n2,All\n'
    assert rows(table, "campaign") == SERIES


@pytest.mark.parametrize("analysis", ["migration", "fertility"])
def test_a_series_of_surveys_is_not_read_in_another_tab(refusal, analysis):
    table = "year,women,share_using\n1982,13475758,0.068\n1990,16000000,0.06\n1999,21000000,0.153\n"
    assert refusal(table, analysis).option == "column"


def test_a_pivot_table_counts_identifiers(rows):
    assert rows("Row Labels,Count of hhid\n0,401\n1,147\n2,68\nGrand Total,616\n") == "0 401, 1 147, 2 68"


def test_a_lists_unnamed_subtotals_are_left_out(rows, notes):
    table = "hhid,migrants\n1,1\n2,2\n3,1\n4,1\n,5\n5,0\n6,3\n7,1\n8,2\n9,1\n10,1\n,8\n,13\n"
    assert rows(table) == "0 1, 1 6, 2 2, 3 1"
    assert "row 6" in notes(table)["sum_row"]


def test_a_lists_row_for_all_is_left_out(rows):
    assert rows("village,migrants\nA,1\nA,2\nB,0\nB,1\nAll villages,4\n") == "0 1, 1 2, 2 1"


@pytest.mark.parametrize("label", ["DK/Not sure", "Refused or no response", "Not stated / Don't know"])
def test_a_label_may_join_two_kinds_of_no_answer(label):
    assert means_no_answer(label)


@pytest.mark.parametrize(
    "table",
    [
        "children,Monthly birth rate,Monthly death rate\n2,0.02,0.001\n",
        "children,Births per 1000 woman-months,Deaths per 1000 woman-months\n2,20,1\n",
        "children,Birth rate in last 12 months,Death rate in last 12 months\n2,0.24,0.012\n",
    ],
)
def test_rates_are_yearly(rows, table):
    assert rows(table, "sterilization") == "2 0.24 0.012"


def test_a_period_is_not_a_unit_and_women_are_not_years(rows, refusal):
    assert rows("parity,births,deaths,Woman-years in last 36 months\n2,20,2,100\n", "sterilization") == "2 20 2 100"
    assert refusal("parity,births,deaths,Women\n2,20,2,100\n", "sterilization").option == "woman_years_column"


def test_intervals_in_days_become_months(imported):
    found = imported("id,interval (days)\n1,730.5\n2,1461\n3,730.5\n", "fertility")
    assert (found.layout, found.table.rows) == ("months", (("24", "2"), ("48", "1")))


@pytest.mark.parametrize("table", ["caseid,dob\n1,2001m6\n1,2003m12\n", "caseid,mob,yob\n1,6,2001\n1,12,2003\n"])
def test_months_of_birth_in_short(rows, table):
    assert rows(table, "fertility") == "30 1"


def test_a_number_of_something_may_be_the_class(rows):
    assert rows("Number of goats,Farms\n0,109\n1,65\n2,22\n3,3\n") == "0 109, 1 65, 2 22, 3 3"


@pytest.mark.parametrize(
    ("table", "analysis"),
    [
        ("migrants,hhid\n0,401\n1,147\n2,68\n3,29\n", "migration"),
        ("Interval (months),Rural,Urban\n7-17,10,4\n18-23,20,9\n24-35,40,31\n36-47,20,25\n", "fertility"),
    ],
)
def test_a_table_whose_counts_are_unnamed_is_not_a_list(refusal, table, analysis):
    assert refusal(table, analysis).option == "frequency"


def test_a_yes_or_no_is_not_a_count(refusal):
    assert refusal("hhid,any_migrant\n1,0\n2,1\n3,1\n4,0\n").option == "column"


def test_dashes_may_be_skipped_zeros(rows, notes):
    table = "hhid,migrants\n1,2\n2,-\n3,1\n4,-\n5,1\n"
    assert "skip_pattern" in notes(table)
    assert rows(table, blanks="zero") == "0 2, 1 2, 2 1"


@pytest.mark.parametrize("layout", [",9\n{}", "{},9\n,7\n"])
def test_a_sum_may_lead_or_come_before_a_count(rows, layout):
    assert rows("hhid,migrants\n" + layout.format("1,1\n2,2\n3,0\n4,1\n5,3\n6,1\n7,1\n")) == "0 1, 1 4, 2 1, 3 1"


def test_a_rounded_whole_is_not_counted_again(rows):
    table = "area,migrants,households\nBihar,0,401\nBihar,1,147\nRural,0,301\nRural,1,100\nUrban,0,101\nUrban,1,47\n"
    assert rows(table) == "0 402, 1 147"


def test_statas_labels_are_set_to_the_right(rows):
    lines = [("migrants", "Freq.", "Percent"), (0, 401, 64.8), (1, 147, 23.7), (2, 68, 11.0), ("don't know", 3, 0.5)]
    assert rows("".join("{:>11} | {:>10} {:>11}\n".format(*line) for line in lines)) == "0 401, 1 147, 2 68"


def test_a_title_may_say_months(imported):
    assert imported("Birth intervals in months\n\nInterval,Births\n24,45\n36,35\n", "fertility").layout == "months"


def test_aligned_text_may_have_spaces_in_its_thousands(rows):
    table = "Year   Married women   Using (%)\n1993       3 100 000        12.5\n1998       3 650 000        16.3\n"
    assert rows(table, "campaign") == SERIES
