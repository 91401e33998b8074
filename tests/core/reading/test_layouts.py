"""Headers, totals, footnotes, printouts and downloads. All the figures are made up."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.problems import InputError
from core.reading.opening import open_table

BODY = "0,401\n1,147\n2,68\n"
CLEAN = "migrants=0/1/2; households=401/147/68"

SAME_TABLE = {
    "column numbers": "migrants,households\n1,2\n" + BODY,
    "in brackets": "migrants,households\n(1),(2)\n" + BODY,
    "as Excel takes brackets": "migrants,households\n-1,-2\n" + BODY,
    "Roman": "migrants,households\n(i),(ii)\n" + BODY,
    "numbers above": "(1),(2)\nmigrants,households\n" + BODY,
    "no units": "migrants,households\n-,-\n" + BODY,
    "a translation": "migrants,households\nप्रवासी,परिवार\n" + BODY,
    "HXL tags": "migrants,households\n#indicator,#affected +hh\n" + BODY,
    "facts above": "Year,2024\nHouseholds surveyed,616\n\nmigrants,households\n" + BODY,
    "the header again": "migrants,households\n0,401\n\nMigrants,Households\n1,147\n2,68\n",
    "a mean below": "migrants,households\n" + BODY + "Mean,0.46\n",
    "typed with spaces": "migrants households\n0 401\n1 147\n2 68\nTotal 616\nSource: survey of 2024\n",
    "under a title": "Table 2. In 2024\n\nmigrants   households\n0          401\n1          147\n2          68\n",
    "across": "migrants,0,1,2,Total\nhouseholds,401,147,68,616\n",
}

TABLES = {
    "answers that look like names": ("sex,land,absent\nF,N,5\nM,N,2\n", "sex=F/M; land=N/N; absent=5/2"),
    "no header": ("Ram,Rampur,0\nOm,Sonpur,2\n", "A=Ram/Om; B=Rampur/Sonpur; C=0/2"),
    "names that cannot be parted": ("No. of migrants No. of homes\n0 401\n1 147\n", "A=0/1; B=401/147"),
    "a first row mistyped": ("village,away\nA,about 5\n,2\n,4\n", "village=A//; away=about 5/2/4"),
    "a remark in the first row": ("name,away\nRam,not at home\nOm,1\n", "name=Ram/Om; away=not at home/1"),
    "a word after a gap": ("name,away\nRam,0\n\nOm,locked\nLi,1\n", "name=Ram/Om/Li; away=0/locked/1"),
    "two numbers on a line": ("2,19\n3,4\n", "A=2/3; B=19/4"),
    "a first row of words": (
        "name,size,away\nRam,locked,locked\nOm,4,0\n",
        "name=Ram/Om; size=locked/4; away=locked/0",
    ),
    "a first class in words": ("migrants,n\nNone,401\n1,147\n2,68\n", "migrants=None/1/2; n=401/147/68"),
    "a last row mistyped": ("id,away\n1,0\n2,1\nthree,\n", "id=1/2/three; away=0/1/"),
    "a first row of 1 and 2": ("id,away\n1,2\n2,0\n3,1\n", "id=1/2/3; away=2/0/1"),
    "numbered over a list": ("id,size,away\n1,2,3\n101,5,0\n102,4,1\n", "id=101/102; size=5/4; away=0/1"),
    "years for names": ("away,2023,2024\n0,40,30\n1,10,9\n", "away=0/1; 2023=40/10; 2024=30/9"),
    "a wrapped header": ("Number of,Number of\naway,homes\n0,4\n1,2\n", "Number of away=0/1; Number of homes=4/2"),
    "a group's heading": (
        "Away,Homes,\n,Rural,Urban\n1,2,3\n0,401,300\n1,147,140\n",
        "Away=0/1; Homes Rural=401/147; Homes Urban=300/140",
    ),
    "three lines": (
        ",Homes,,,\n,Rural,,Urban,\nAway,No.,%,No.,%\n0,4,80,3,75\n1,1,20,1,25\n",
        "Away=0/1; Homes Rural No.=4/1; Homes Rural %=80/20; Homes Urban No.=3/1; Homes Urban %=75/25",
    ),
    "names alike or lacking": ("a,a,\n5,6,7\n", "a [A]=5; a [B]=6; C=7"),
    "subtotals": (
        "village,id,away\nA,1,1\nA,2,2\nTotal,2,3\nB,1,0\nB,2,1\nTotal,2,1\n",
        "village=A/A/B/B; id=1/2/1/2; away=1/2/0/1",
    ),
    "Excel's subtotals": ("village,away\nA,1\nA,2\nA Total,3\nGrand Total,3\n", "village=A/A; away=1/2"),
    "Total as an answer": (
        "id,loss,away\n1,Part,1\n2,Total,0\n3,Part,2\n",
        "id=1/2/3; loss=Part/Total/Part; away=1/0/2",
    ),
    "Total as an area": (
        "area,away,n\nRural,0,10\nRural,1,5\nTotal,0,17\nTotal,1,7\n",
        "area=Rural/Rural/Total/Total; away=0/1/0/1; n=10/5/17/7",
    ),
    "identifiers with spaces": (
        "caseid,b3\n  1   1  2,1343\n  1  12  2,1298\n",
        "caseid=1   1  2/1  12  2; b3=1343/1298",
    ),
    "a blank in one column": ("away\n0\n\n1\n\n\n", "away=0//1"),
    "aligned, with gaps": (
        "Name          Village     Away  Rooms\nRam Lal       Rampur      5     4\n"
        "Om            New Town          5\nSita Devi Rai Rampur      10    6\n",
        "Name=Ram Lal/Om/Sita Devi Rai; Village=Rampur/New Town/Rampur; Away=5//10; Rooms=4/5/6",
    ),
    "dates with spaces": ("id  born\n1   25 Mar 2005\n1   4 Nov 2007\n", "id=1/1; born=25 Mar 2005/4 Nov 2007"),
    "R's data frame": ("   away rooms\n1     5     4\n10   NA     6\n", "A=1/10; away=5/; rooms=4/6"),
    "R's write.table": ('"away" "rooms"\n"1" 5 4\n"13" 2 5\n', "A=1/13; away=5/2; rooms=4/5"),
    "R's vector": (" [1] 5 2 4\n [4] 0\n", "A=5/2/4/0"),
    "a tibble": (
        "# A tibble: 2 × 2\n   away     n\n  <dbl> <int>\n1     0   401\n2     1   147\n",
        "A=1/2; away=0/1; n=401/147",
    ),
    "Stata's list": (
        "     +-------------+\n     | hhid   away |\n     |-------------|\n"
        "  1. |    7      5 |\n  2. |    8      . |\n     +-------------+\n",
        "A=1/2; hhid=7/8; away=5/",
    ),
    "SPSS's frequencies": (
        "+-------+---------+-------------+\n|       |Frequency|Valid Percent|\n+-------+---------+-------------+\n"
        "|Valid 0|      401|        73.2%|\n|      1|      147|        26.8%|\n|Total  |      548|             |\n",
        "A=Valid/; B=0/1; Frequency=401/147; Valid Percent=73.2%/26.8%",
    ),
    "World Bank": (
        '"Data Source","WDI",\n\n"Last Updated Date","2024-06-28",\n\n'
        '"Country Name","Country Code","Indicator Name","Indicator Code","1990","1991","1992",\n'
        '"X","XLD","Women","SP.POP","","310","320",\n"X","XLD","Using (%)","SP.DYN","","","12.5",\n',
        "Year=1991/1992; Women=310/320; Using (%)=/12.5",
    ),
    "DataBank": (
        "Series Name,Series Code,Country Name,Country Code,2005 [YR2005],2010 [YR2010]\n"
        "CPR,SP,X,XLD,12,16\nCPR,SP,Y,YLD,..,26\n,,,,,\nLast Updated: 06/28/2024,,,,,\n",
        "Year=2005/2010/2005/2010; Country Name=X/X/Y/Y; CPR=12/16//26",
    ),
    "World Contraceptive Use": (
        "United Nations,,,,\n,,,,\nCountry,Start year,Prevalence,,\n,,Any,Modern,Sterilization\n,,,,Female\n"
        "X,1993,12.5,10,..\nX,1998,16.3,13,…\n",
        "Country=X/X; Start year=1993/1998; Prevalence Any=12.5/16.3; Prevalence Modern=10/13; "
        "Prevalence Sterilization Female=/",
    ),
    "UN Data Portal": (
        "sep =|\nIndicator|Time|Value\nTotal population|1990|310\nAny method|1990|13.5\n"
        "Total population|1991|320\nAny method|1991|14\n",
        "Indicator=Total population/Any method/Total population/Any method; Time=1990/1990/1991/1991; "
        "Value=310/13.5/320/14",
    ),
    "STATcompiler": (
        "Country,Survey,Any method\n,,Total\nX,2014 DHS,35.2\nX,2008-09 DHS,28.4\n,,\n"
        'Any method,,Percentage of women who use any method\n"ICF, 2015. The DHS Program STATcompiler.",,\n',
        "Country=X/X; Survey=2014 DHS/2008-09 DHS; Any method=35.2/28.4",
    ),
}


@pytest.mark.parametrize("text", SAME_TABLE.values(), ids=SAME_TABLE)
def test_one_table_however_it_is_set_out(text, shown):
    assert shown(text) == CLEAN


@pytest.mark.parametrize(("text", "expected"), TABLES.values(), ids=TABLES)
def test_a_table_is_found_by_its_shape(text, expected, shown):
    assert shown(text) == expected


def test_what_stands_around_the_cells_is_kept(loaded):
    survey = loaded(
        "Women in thousands\n\nyear,q2,Use,\n,Women,Any,Modern\n,('000),,\n2000,5,7,6\n\n2005,6,8,7\nTotal,11,,\n"
    )
    assert (survey.origin.title, survey.file_rows.tolist()) == ("Women in thousands", [6, 8])
    assert (survey["q2"].label, survey["q2"].unit) == ("Women", "('000)")
    assert survey.find("any", "column").name == "Use Any"
    assert [(total.row, total.above, total.cells["q2"]) for total in survey.origin.totals] == [(9, 2, "11")]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1;NA;2.5", [1, 2.5]),
        ("1,5;1,250", [1.25, 1.5]),
        ("1,250;1,234,567", [1250, 1234567]),
        ("१२;-3;1e3", [-3, 12, 1000]),
        *((f"7;{cell}", None) for cell in ("8+", "2O", "DK", "7%", "1,250", "-", "2005-06", "007", "1" * 16)),
        ("1.1;1.10", None),
    ],
)
def test_a_column_is_of_numbers_only_beyond_doubt(cells, expected, loaded):
    levels = loaded("x\n" + cells.replace(";", "\n"), separator="none")["x"].levels.tolist()
    assert levels == expected if expected else set(levels) == set(cells.split(";"))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("a,b,c\n1,2,3\n2,0,1\n", "column_numbers"),
        ("id,b3\n1.001E+15,1343\n1.001E+15,1298\n", "shortened"),
        ("away\nabsent\n0\n1\n", "header"),
        ("away\n0\n1\nchecked by the supervisor\n", "footnotes"),
    ],
)
def test_a_doubt_is_noted(text, code, noted):
    assert list(noted(text)) == [code]


def test_a_short_row_that_is_not_aligned_is_refused(loaded):
    with pytest.raises(InputError, match="Row 3 has 2 cells"):
        loaded("id away rooms\n1 5 4\n10 5\n100 2 3\n")


def test_settings_that_are_not_for_reading_are_passed_over(shown):
    assert shown("migrants,households\n" + BODY, group="village", decimal="automatic") == CLEAN


PIECES = [*'0123,,;\t|\n\n\n"  .-+%', "name", "Country", "Total", "NA", "8+", "2001", "(1)", "[1] ", "é", "#", "---"]
SETTINGS = [{}, {}, {"direction": "across"}, {"header_row": "0"}, {"header_row": "2"}, {"separator": "spaces"}]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=40), st.sampled_from(SETTINGS))
def test_any_text_is_refused_or_gives_a_sound_survey(pieces, chosen):
    with suppress(InputError):
        survey = open_table("".join(pieces), chosen).load()
        assert len(set(survey.names)) == len(survey.variables) > 0
        assert {len(variable) for variable in survey.variables} == {len(survey.file_rows)}
