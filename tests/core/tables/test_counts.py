"""Frequency tables and household lists, as people save them."""

import pytest

HEADER = "migrants,households\n"
BODY = "0,100\n1,20\n2,5\n"
CLEAN = "0 100, 1 20, 2 5"

SAVED_AS = {
    "no header": BODY,
    "columns swapped": "households,migrants\n100,0\n20,1\n5,2\n",
    "headers like comments": "# of households,# of migrants\n100,0\n# checked twice\n20,1\n5,2\n",
    "unknown headers under a title": "Rampur, 2024\nWanderer,Haushalte\n" + BODY,
    "facts above the header": "Year,2024\nVillage,Rampur\n\n" + HEADER + BODY,
    "across": "Table 1\nMigrants,0,1,2,Total\nHouseholds,100,20,5,125\nPercent,80,16,4,100\n",
    "serial numbers and percentages": "S.No.,No. of migrants,No. of households,%\n1,0,100,80\n2,1,20,16\n3,2,5,4\n",
    "counts beside percentages": "migrants,Households (%),Households (n)\n0,80,100\n1,16,20\n2,4,5\n",
    "column numbers": HEADER + "(1),(2)\n" + BODY,
    "total first": HEADER + "Total,125\n" + BODY,
    "total with no label": HEADER + BODY + ",125\n",
    "footnotes": HEADER + BODY + "\nSource: Census, 2011\n* provisional\nMean,0.24\n",
    "kept as text": HEADER + '="0",="100"\n\'1,\'20\n"2"," 5 "\n',
    "old Mac line ends": (HEADER + BODY).replace("\n", "\r"),
    "Excel's separator line": "sep=;\n" + (HEADER + BODY).replace(",", ";"),
    "R's write.csv": '"","Var1","Freq"\n"1","0",100\n"2","1",20\n"3","2",5\n',
    "R's print": "\n  0   1   2 \n100  20   5 \n",
    "pandas' value_counts": ",count\n" + BODY,
    "Markdown": "```\n| migrants | households |\n|---|--:|\n| 0 | 100 |\n| 1 | 20 |\n| 2 | 5 |\n```\n",
    "SPSS": "migrants\n\t\tFrequency\tPercent\nValid\t0\t100\t78.1\n\t1\t20\t15.6\n\t2\t5\t3.9\n\tTotal\t125\t97.7\n"
    "Missing\tSystem\t3\t2.3\nTotal\t\t128\t100.0\n",
    "Stata": "migrants |  Freq.  Percent\n---------+------\n       0 |    100    80.00\n       1 |     20    16.00\n"
    "       2 |      5     4.00\n---------+------\n   Total |    125   100.00\n",
    "split by village": "village,migrants,households\nA,0,60\n,1,20\nB,0,40\n,2,5\n",
}


@pytest.mark.parametrize("text", SAVED_AS.values(), ids=SAVED_AS)
def test_a_frequency_table_reads_as_the_clean_one(text, rows, notes):
    assert rows(text) == CLEAN
    assert "total_mismatch" not in notes(text)


@pytest.mark.parametrize(
    "text",
    [
        "kids\n0\n2\n0\n1\n",
        "0\n2\n0\n1\n",
        "id,kids\n1,0\n2,2\n3,0\n4,1\n",
        "id,count\n1,0\n2,2\n3,0\n4,1\n",
        "household,migrants\n101,0\n205,2\n307,0\n308,1\n",
        "household size,migrants\n5,0\n4,2\n6,0\n3,1\n",
        "name,migrants\nSuma,0\nकुलदीप,2\nN Kumar,0\nJumla,1\nTotal,3\n",
        "address,migrants\n# 12 Main Road,0\nuuid:7f,2\n(none),0\n*,1\n",
        'remark,migrants\n"two,\nlines",0\nb,2\nc,0\nd,1\n',
    ],
)
def test_a_list_is_tallied(text, rows):
    assert rows(text) == "0 2, 1 1, 2 1"


@pytest.mark.parametrize(
    ("text", "place"),
    [
        (HEADER + "0,100\n1,2O\n", "Row 3, column “households”"),
        (HEADER + "O,1OO\n1,20\n2,5\n", "Row 2, column “migrants”"),
        ("Title\n\n" + HEADER + "0,100\n\n1.5,20\n", "Row 6, column “migrants”"),
        (HEADER + BODY + "####,20\n", "Row 5, column “migrants”"),
        ("0,100\n1,-20\n", "Row 2, column B"),
        (HEADER + BODY + "3,\n", "Row 5, column “households”"),
        (HEADER + BODY + "three or four,2\n", "Row 5, column “migrants”"),
        (HEADER + "0,100\nsee the other sheet\n1,20\n", "Row 3, column “migrants”"),
        (HEADER + BODY + "10001,1\n", "Row 5, column “migrants”: “10001” is not allowed"),
        ("migrants;households\n0;0,435\n1;20\n", "Row 2, column “households”"),
        ("Migrants,0,1,2\nHouseholds,100,2O,5\n", "“Households”, column C"),
        (HEADER + "0,1,032\n1,20\n2,5\n", "Row 2 has 3 cells"),
        ("village,migrants\nA,two\nA,0\nB,1\n", "Row 2, column “migrants”"),
        ("name,migrants\nA,0\nB,1\nA,0\nRam Lal Yadav,two\n", "Row 5, column “migrants”"),
        ('migrants,name\n0,Ram\n1,"Sita\n2,Om\n0,Li\n', "Row 3 has a cell that does not end"),
    ],
)
def test_a_bad_cell_is_named(text, place, refusal):
    assert refusal(text).text.startswith(place)


@pytest.mark.parametrize(
    ("text", "setting", "answer", "expected"),
    [
        ("Migrants,Rampur,Sitapur\n0,100,50\n1,20,10\n2,5,4\n", "frequency", "sitapur", "0 50, 1 10, 2 4"),
        ("age,kids,rooms\n30,0,2\n41,1,2\n30,0,3\n", "column", "B", "0 2, 1 1"),
        (HEADER + "0,1.032\n1,20\n", "decimal", "comma", "0 1032, 1 20"),
        ("1,100\n2,200\n", "separator", "comma", "1 100, 2 200"),
        ("1,0\n2,2\n3,0\n4,1\n5,0\n", "layout", "frequencies", "1 0, 2 2, 3 0, 4 1, 5 0"),
        ("age,migrants\n30,0\n41,2\n55,1\n", "layout", "records", "0 1, 1 1, 2 1"),
        ("migrants,percent\n0,80\n1,20\n", "frequency", "2", "0 80, 1 20"),
    ],
)
def test_a_doubt_is_asked_and_its_setting_settles_it(text, setting, answer, expected, refusal, rows):
    assert refusal(text).option == setting
    assert rows(text, **{setting: answer}) == expected


@pytest.mark.parametrize("total", ["Total,135", "N,135", "All households,135", "TOTAL:,12S"])
def test_a_wrong_total_is_noted_and_not_counted(total, rows, notes):
    assert rows(HEADER + BODY + total) == CLEAN
    assert "adds up to 125" in notes(HEADER + BODY + total)["total_mismatch"]


def test_the_header_and_the_direction_can_be_chosen(rows):
    assert rows("Migrants,2024\n" + BODY, header_row=1) == CLEAN
    assert rows("0,1\n100,20\n", direction="across") == "0 100, 1 20"


def test_subtotals_and_merged_group_cells(rows, notes):
    text = "village,migrants,households\nA,0,10\n,1,5\n,Total,15\nB,0,7\n,1,2\n,Total,9\nTotal,,24\n"
    assert rows(text, group="village") == "A 0 10, A 1 5, B 0 7, B 1 2"
    assert notes(text, group="village") == {}


def test_a_dash_is_no_households(rows, notes):
    text = HEADER + BODY + "3,-\n4 or more,1\n"
    assert rows(text) == CLEAN + ", 3 0, 4+ 1"
    assert "dashes" in notes(text)


@pytest.mark.parametrize("codes", ["98, 99, DK", "98 99; dk", "97-99,DK"])
def test_missing_values_are_left_out_and_counted(codes, rows, notes):
    text = "id,migrants\n1,0\n2,98\n3,99.0\n4,\n5,NA\n6,DK\n7,1\n"
    assert rows(text, missing=codes) == "0 1, 1 1"
    assert notes(text, missing=codes) == {"excluded": "Left out as missing: 5 of 7."}


def test_an_undeclared_missing_code_is_counted_with_a_warning(rows, notes):
    assert rows("migrants\n0\n1\n99\n0\n") == "0 2, 1 1, 99 1"
    assert "99" in notes("migrants\n0\n1\n99\n0\n")["missing_codes"]
    assert notes("visits\n0\n60\n99\n0\n") == {}


def test_groups_spelt_alike_are_one(rows):
    text = "village,migrants\nSégou,0\nSÉGOU ,0\nSe\u0301gou.,0\n2,1\n2.0,1\n10,1\n"
    assert rows(text, group="village") == "2 1 2, 10 1 1, Ségou 0 3"


def test_weights_and_their_squares_are_summed(rows):
    text = "age;migrants;w\n30;0;1,5\n41;1;0,435\n25;0;2,5\n"
    assert rows(text, weight="w") == "0 2 4 8.5, 1 1 0.435 0.189225"


def test_a_condition_keeps_rows(rows, notes, refusal):
    text = "area,age,migrants\nRural,30,0\nurban,41,1\nrural,,0\nrural,55,3\n"
    assert rows(text, keep="area=rural and age≥30") == "0 1, 3 1"
    assert notes(text, keep="age<50")["filtered"].endswith(": 2.")
    assert {refusal(text, keep=keep).option for keep in ("age", "height>1", "age>99")} == {"keep"}
