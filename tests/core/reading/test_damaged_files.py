"""A damaged file gives a survey or a clear refusal. For a long run, set POPDESK_MUTATIONS=1000."""

import os
import re
import struct
import subprocess
import sys
import tracemalloc
import zipfile
from collections import Counter

import pandas
import pyreadstat
import pytest
import xlsxwriter

from core.problems import InputError
from tests.core.reading import damage

MUTATIONS = int(os.environ.get("POPDESK_MUTATIONS", "60"))  # of each format, and three times as many of Stata's
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    return damage.write_samples(tmp_path_factory.mktemp("samples"))


@pytest.fixture
def content(samples):
    return lambda name: next(path for paths in samples.values() for path in paths if path.name == name).read_bytes()


@pytest.fixture
def saved(tmp_path):
    def saved(data):
        (tmp_path / "file").write_bytes(data)
        return tmp_path / "file"

    return saved


@pytest.fixture
def refusal(saved, loaded):
    def refusal(data):
        with pytest.raises(InputError) as caught:
            loaded(saved(data))
        return str(caught.value)

    return refusal


def overwritten(data, at, new):
    return data[:at] + new + data[at + len(new) :]


def rewritten(path, member, pattern, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return damage.zipped(members | {member: re.sub(pattern, new, members[member])})


def test_the_samples_are_read_before_they_are_damaged(samples, loaded):
    for suffix in ("dta", "sav", "zsav", "por", "xpt", "sas7bdat"):
        for path in samples[suffix]:
            assert loaded(path).variables[0].levels.tolist() == [0, 1, 2, 98], path.name
    assert all(loaded(path).size >= 3 for paths in samples.values() for path in paths)


@pytest.mark.parametrize("suffix", ["dta", "sav", "zsav", "por", "xpt", "sas7bdat", "xls", "xlsx", "ods", "csv"])
def test_mutated_files_are_read_or_refused(suffix, samples, pytestconfig):
    """In a process of its own, since a library might crash. The file that fails is kept, and is named."""
    count = MUTATIONS * (3 if suffix == "dta" else 1)
    command = [sys.executable, "-m", damage.__name__, str(count), *samples[suffix]]
    done = subprocess.run(command, cwd=pytestconfig.rootpath, capture_output=True, text=True, errors="replace")
    lines = done.stdout.splitlines()
    assert done.returncode == 0, f"{lines[-1:]}\n{done.stderr}"
    outcomes = Counter(line.split()[-1] for line in lines)
    assert (set(outcomes), outcomes.total()) == ({"read", "refused"}, count)


@pytest.mark.parametrize(
    ("name", "mark", "offset", "new", "said"),
    [
        ("pandas114.dta", b"", 6, b"\xff\xff\xff\x7f", "fewer rows than it says"),
        ("pandas114.dta", b"", 4, b"\xff\x7f", "shorter than it says"),
        ("pandas114.dta", b"away", 0, b"\0", "a name of their own"),
        ("pandas114.dta", b"away", 0, bytes(66), "description of the variables"),
        ("pandas118.dta", b"<N>", 3, b"\x03", "does not start or end"),  # a row would be lost
        ("pandas118.dta", b"<map>", 5 + 9 * 8, b"\xff" * 8, "outside the file"),
        ("pandas119.dta", b"GSO", 16, b"\xff\xff\xff\x7f", "shorter than it says"),
        ("plain.sav", b"", 80, b"\xff\xff\xff\x7f", "shorter than it says"),
        ("plain.sav", struct.pack("<3i", 4, 1, 1), 8, b"\x7f", "belong to no variable"),  # pyreadstat would crash
        ("table.xls", b"", 30, b"\x7f", "damaged"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_a_false_claim_is_refused(name, mark, offset, new, said, content, refusal):
    data = content(name)
    assert said in refusal(overwritten(data, data.index(mark) + offset, new))


def test_a_nan_that_signals_is_a_blank(content, saved, loaded):
    data = content("pandas118.dta").replace(struct.pack("<f", 1.5), b"\x01\0\x80\x7f")
    assert loaded(saved(data))["weight"].absent.tolist() == [False, False, True, True]


def test_a_stata_file_with_no_rows_gets_none_from_its_labels(tmp_path, refusal):
    labels = {"away": dict.fromkeys(range(50), "A long label " * 5)}
    frame = pandas.DataFrame({"away": pandas.Series(dtype="int8")})
    frame.to_stata(tmp_path / "empty.dta", version=118, write_index=False, value_labels=labels)
    assert "no rows" in refusal((tmp_path / "empty.dta").read_bytes())


def test_a_wide_file_with_no_count_of_rows_takes_little_memory(tmp_path, loaded):
    pyreadstat.write_xport(pandas.DataFrame({f"v{at}": [at + 1.0] for at in range(400)}), tmp_path / "wide.xpt")
    tracemalloc.start()
    try:
        survey = loaded(tmp_path / "wide.xpt")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert [each.levels[0] for each in survey.variables] == list(range(1, 401))
    assert peak < 150e6


@pytest.mark.parametrize(
    "row",
    [
        b'<row r="900000"><c r="J900000"><v>1</v></c></row>',
        b"<row><c r='j900000'><v>1</v></c></row>",
        b'<row r="900000">' + b"<c/>" * 9 + b"<c><v>1</v></c></row>",
    ],
)
def test_a_far_off_xlsx_cell_however_it_is_written(row, content, saved, refusal):
    data = rewritten(saved(content("table.xlsx")), SHEET, b"(?=</sheetData>)", row)
    assert "900,000 rows and 10 columns, and nearly all" in refusal(data)


def test_xlsx_cells_need_no_addresses(content, saved, shown):
    expected = shown(saved(content("table.xlsx")))
    assert shown(saved(rewritten(saved(content("table.xlsx")), SHEET, rb' r="\w+"', b""))) == expected


def test_a_far_off_xls_cell(content, refusal):
    data = content("table.xls")
    first_text = data.index(struct.pack("<4H", 0xFD, 10, 0, 0))
    assert "60,000 rows and 200 columns" in refusal(overwritten(data, first_text + 4, struct.pack("<2H", 59_999, 199)))


@pytest.mark.parametrize(
    ("rows", "cell", "said"),
    [
        ("900000", 'table:number-columns-repeated="10" office:value="1">', "empty or repeated"),
        ("1", 'office:value-type="string"><text:p><text:s text:c="2000000000"/></text:p>', "repeats text"),
        ("900000", f'office:value-type="string"><text:p>{"x" * 500}</text:p>', "repeats text"),
        ("-1", 'office:value="1">', "damaged"),
    ],
    ids=["cells", "spaces", "text", "negative"],
)
def test_what_an_ods_file_repeats(rows, cell, said, refusal):
    row = f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell {cell}</table:table-cell>'
    assert said in refusal(damage.zipped({"content.xml": f"<table:table>{row}</table:table-row></table:table>"}))


@pytest.mark.parametrize("row", [3, 70, 1200])
@pytest.mark.parametrize(("shown_as", "value"), [("yyyy-mm-dd", -1e300), ("[h]:mm", 3e9)])
def test_an_impossible_date_or_time_is_named(row, shown_as, value, tmp_path, loaded):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet("Visits")
        sheet.write_column(0, 0, ["seen", *range(1300)])
        sheet.write(row - 1, 0, value, book.add_format({"num_format": shown_as}))
    with pytest.raises(InputError, match=f"Row {row} of the sheet “Visits” has a date or time"):
        loaded(tmp_path / "book.xlsx")


def test_one_very_wide_row_counts_towards_the_limit(refusal):
    assert "limit of 40,000" in refusal(b"a,b" + b"," * 40_000 + b"c\n" + b"1,2\n" * 9)
